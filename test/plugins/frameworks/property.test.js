import fc from 'fast-check'
import t from 'tap'
import { openApp } from '../../support/app.js'

const GLOB = extension =>
  `const parts = Object.values(import.meta.glob('./parts/**/*.${extension}', { eager: true, import: 'default' }))`

const FRAMEWORKS = {
  vue: {
    main: `import { createApp } from 'vue'\nimport App from './App.vue'\ncreateApp(App).mount('#root')`,
    app: title =>
      `<script setup>\n${GLOB('vue')}\n</script>\n<template>${title};<component v-for="part in parts" :is="part" /></template>`,
    part: ({ script, markup }) =>
      `<script setup>\nconst word = '${script}'\n</script>\n<template><i>{{ word }}${markup};</i></template>`,
  },
  svelte: {
    main: `import { mount } from 'svelte'\nimport App from './App.svelte'\nmount(App, { target: document.getElementById('root') })`,
    app: title => `<script>\n${GLOB('svelte')}\n</script>\n${title};{#each parts as Part}<Part />{/each}`,
    part: ({ script, markup }) => `<script>\nconst word = '${script}'\n</script>\n<i>{word}${markup};</i>`,
  },
}

const STEP = fc.tuple(
  fc.constantFrom('script', 'markup', 'markup', 'title', 'remove', 'remove folder'),
  fc.constantFrom('a', 'x/b', 'x/y/c'),
)

for (const [name, { main, app: appOf, part }] of Object.entries(FRAMEWORKS)) {
  t.test(`after any edits to ${name} components, globs and folders, the page is that of the files`, async t => {
    const app = await openApp(t, {
      'package.json': JSON.stringify({ dependencies: { [name]: '*' } }),
      'index.html': '<div id="root"></div><script type="module" src="/main.js"></script>',
      'main.js': main,
      [`App.${name}`]: appOf('start'),
    })
    const parts = new Map()
    let title = 'start'
    for (const [step, [action, place]] of fc.sample(STEP, { seed: 3, numRuns: 40 }).entries()) {
      const file = `parts/${place}.${name}`
      if (action === 'title') app.write(`App.${name}`, appOf((title = `t${step}`)))
      else if (action.startsWith('remove')) {
        const gone = (action === 'remove' ? [place] : ['x/b', 'x/y/c']).filter(each => parts.delete(each))
        if (gone.length > 0) app.remove(action === 'remove' ? file : 'parts/x')
      } else
        app.write(
          file,
          part(
            parts
              .set(place, { script: 's', markup: 'm', ...parts.get(place), [action]: `${action[0]}${step}` })
              .get(place),
          ),
        )
      const wanted = `${title};${[...parts]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, { script, markup }]) => `${script}${markup};`)
        .join('')}`
      await app.page.waitForFunction(text => document.getElementById('root')?.textContent === text, wanted)
    }
    t.same(app.errors, [])
  })
}
