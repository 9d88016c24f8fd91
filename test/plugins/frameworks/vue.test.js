import t from 'tap'
import { COMMANDS, openApp, openPlayground, styleOf } from '../../support/app.js'
import { buildEntry, hasStyle, manifest, originOf, PAGE, placesOf, shows } from './support.js'

async function checkPlayground(t, app) {
  await app.page.click('#count')
  await shows(app, 'Clicks: 1')
  await hasStyle(app, '#count', 'font-size', '17px')
  t.equal(await styleOf(app.page, '#count', 'color'), 'rgb(0, 128, 0)', 'Sass')
  t.not(await styleOf(app.page, '#plain', 'color'), 'rgb(0, 128, 0)', 'is scoped')
  t.equal(await styleOf(app.page, 'h1', 'letter-spacing'), '2px', 'a style module')
  t.equal(await app.page.locator('img').evaluate(image => image.decode().then(() => image.naturalWidth)), 24)
}

t.test('the playground runs after build', async t => {
  const app = await openPlayground(t, 'vue', { command: 'build' })
  await checkPlayground(t, app)
  t.same(app.errors, [])
})

t.test('each kind of edit changes no more than it must', async t => {
  const app = await openPlayground(t, 'vue', { name: 'my #1 café' })
  await checkPlayground(t, app)
  const edit = (from, to) => app.edit('src/Counter.vue', text => text.replace(from, to))

  edit('}}: {{', '}}\n = {{')
  await shows(app, 'Clicks = 1')

  await app.page.locator('#count').evaluate(element => (element.isOriginal = true))
  edit('4px', '9px')
  await hasStyle(app, '#count', 'padding-top', '9px')
  app.write('src/_theme.scss', '$accent: rgb(1, 2, 3);')
  await hasStyle(app, '#count', 'color', 'rgb(1, 2, 3)')
  t.ok(await app.page.locator('#count').evaluate(element => element.isOriginal), 'styles leave the elements')

  edit('</button>', '</butt>')
  await app.terminal.waitFor(/src\/Counter\.vue:\d+/)
  edit('</butt>', '!</button>')
  await shows(app, 'Clicks = 1!')

  app.edit('src/Counter.vue', text =>
    text.replace('(0)', '(5)\nconst more = { word: "new" }').replace('!<', '{{ more.word }}<'),
  )
  await shows(app, 'Clicks = 5new')

  await app.page.locator('#count[unit]').waitFor()
  app.edit('src/props.ts', text => text.replace('label:', 'unit: string\n  label:'))
  await app.page.locator('#count:not([unit])').waitFor()

  edit(/<style[^]*/, '')
  await hasStyle(app, '#count', 'color', await styleOf(app.page, '#plain', 'color'))
  t.equal(app.reloads, 0)
  t.same(
    app.errors.filter(text => !text.includes('Counter.vue')),
    [],
  )
})

const BLOCKS_ELSEWHERE = {
  'package.json': manifest('vue'),
  'index.html': PAGE,
  'public/public.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
  'src/main.js': `import { createApp } from 'vue'; import App, { note } from './App.vue'
document.title = note; createApp(App).mount('#app')`,
  'src/App.vue': `<template src="./parts/app.html" /><script src="./parts/app.js" />
<style src="./parts/app.less" scoped /><style src="./parts/app.css" module="names" />`,
  'src/parts/app.html':
    '<p :class="names.wide">{{ word }}<img src="./near.svg"><img src="/public.svg"></p><Jsx /><Kit />',
  'src/parts/near.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="5" height="5"/>',
  'src/parts/app.js': `import { Kit } from 'kit'; import Jsx from './Jsx.vue'
export const note = 'named'; export default { components: { Jsx, Kit }, data: () => ({ word: 'Options' }) }`,
  'src/parts/Jsx.vue': '<script lang="tsx">export default { render: (): unknown => <b>From JSX</b> }</script>',
  'src/parts/app.less': '@size: 3px; p { margin: @size }',
  'src/parts/app.css': '.wide { width: 99px }',
  'node_modules/kit/package.json': '{ "sideEffects": false }',
  'node_modules/kit/index.js': "export { default as Kit } from './Kit.vue'",
  'node_modules/kit/Kit.vue': '\ufeff<template>\r\n<i>Kit</i>\r\n</template>\r\n<style scoped>i { order: 2 }</style>',
}

for (const command of COMMANDS) {
  t.test(`blocks in other files, JSX and a package's components, by ${command}`, async t => {
    const app = await openApp(t, BLOCKS_ELSEWHERE, { command, args: ['--base=/shop/'] })
    await shows(app, 'Options')
    await shows(app, 'From JSX')
    t.equal(await app.page.title(), 'named')
    t.equal(await styleOf(app.page, 'p', 'margin-top'), '3px')
    t.equal(await styleOf(app.page, 'p', 'width'), '99px')
    t.equal(await styleOf(app.page, 'i', 'order'), '2')
    t.same(
      await app.page
        .locator('img')
        .evaluateAll(all => Promise.all(all.map(image => image.decode().then(() => image.width)))),
      [5, 7],
    )
    if (command === 'start') {
      app.edit('src/parts/app.html', text => text.replace('{{', 'The {{'))
      await shows(app, 'The Options')
    }
    t.same([app.errors, app.reloads], [[], 0])
  })
}

const buildComponent = (t, source, options) =>
  buildEntry(t, { 'package.json': manifest('vue'), 'src/A.vue': source }, 'src/A.vue', options)

t.test('an error has its line in the file', async t => {
  const cases = {
    'a tag that is not closed': ['<template>\n<p>\n</template>', 'vue-error src/A.vue:2'],
    'a directive': [
      '<script>export default {}</script>\n<template>\n<p v-for="" />\n</template>',
      'vue-error src/A.vue:3',
    ],
    'a directive, inlined': [
      '<script setup>let a</script>\n<template>\n<p v-for="" />\n</template>',
      'vue-error src/A.vue:3',
    ],
    syntax: ['<template><p /></template>\n<script setup>\n\nlet = = 1\n</script>', 'vue-error src/A.vue:4'],
    'a macro': ['\n<script setup>\ndefineProps([])\ndefineProps([])\n</script>', 'vue-error src/A.vue:4'],
    'an import': [
      '<template>\n<p />\n</template>\n<script setup>\nimport "./gone.js"\n</script>',
      'unresolved-import src/A.vue:5',
    ],
    'an image': [
      '<script setup>\nlet a\n</script>\n<template>\n<img src="./gone.png">\n</template>',
      /^unresolved-import src\/A.vue:/,
    ],
    Sass: ['<template><p /></template>\n<style lang="scss">\n\np { top: $gone }\n</style>', /src\/A.vue\S*:4$/],
    CSS: ['<template><p /></template>\n<style scoped>\n\np { top: 0\n</style>', 'vue-error src/A.vue:4'],
    Stylus: ['<template><p /></template>\n<style lang="stylus">p</style>', 'vue-error src/A.vue:2'],
  }
  for (const [name, [source, place]] of Object.entries(cases))
    t.match(placesOf((await buildComponent(t, source)).errors), [place], name)
})

t.test('source maps reach the file', async t => {
  const source = `<template>\n<p>{{ shown }}</p>\n</template>\n<script lang="ts">\nconst marked: number = 1
export default { marked }\n</script>\n<style scoped lang="scss">\n$a: 1;\n.marked { order: $a }\n</style>`
  const result = await buildComponent(t, source)
  t.equal(originOf(result, '.js', 'marked ='), 'src/A.vue:5')
  t.equal(originOf(result, '.js', '_ctx.shown'), 'src/A.vue:2')
  t.equal(originOf(result, '.css', '.marked'), 'src/A.vue:10')
})

t.test('what is missing is named with its install command', async t => {
  const remedyOf = ({ errors: [{ id, notes }] }) => `${id} ${notes[0].text}`
  t.match(remedyOf(await buildComponent(t, '<template />', { packages: false })), /^missing-tool.*npm install -D vue/)
  t.match(remedyOf(await buildComponent(t, '<template lang="pug">p</template>')), /^missing-tool.*npm install -D pug/)
  t.match(remedyOf(await buildEntry(t, { 'A.vue': '', 'yarn.lock': '' }, 'A.vue')), /^missing-tool.*yarn add -D vue/)
})
