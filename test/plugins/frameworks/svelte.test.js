import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { COMMANDS, openPlayground, openProject, styleOf } from '../../support/app.js'
import { checkout, createProject } from '../../support/project.js'
import { buildEntry, hasStyle, manifest, originOf, PAGE, placesOf, shows } from './support.js'

const CONFIG = `import { vitePreprocess } from '@sveltejs/vite-plugin-svelte'
import { word } from './word.js'
const fill = { markup: ({ content }) => ({ code: content.replace('WORD', word) }) }
export default { preprocess: [fill, vitePreprocess({ script: true })] }`

const WITH_CONFIG_AND_PACKAGE = {
  'svelte.config.js': CONFIG,
  'word.js': 'export const word = "configured"',
  'src/Summary.svelte': `<script lang="ts">
import { Kit } from 'kit'; import { total } from './total.svelte'; enum Step { One = 1 }
</script><p>In all: {total.clicks * Step.One}, WORD</p><Kit />`,
  'node_modules/kit/package.json': '{ "sideEffects": false, "exports": { "svelte": "./index.js" } }',
  'node_modules/kit/index.js': "export { default as Kit } from './Kit.svelte'",
  'node_modules/kit/Kit.svelte': '<i>Kit</i><style>i { order: 2 } .unused { order: 3 }</style>',
}

for (const command of COMMANDS) {
  t.test(`Svelte 5, by ${command}`, async t => {
    const app = await openPlayground(t, 'svelte', { command, files: WITH_CONFIG_AND_PACKAGE })
    await app.page.click('#count')
    await shows(app, 'In all: 1, configured')
    t.equal(await styleOf(app.page, '#count', 'color'), 'rgb(0, 128, 0)', 'Sass')
    t.not(await styleOf(app.page, '#plain', 'color'), 'rgb(0, 128, 0)', 'is scoped')
    t.equal(await styleOf(app.page, 'i', 'order'), '2', "a package's component")
    t.notMatch(app.terminal.output, 'WARNING')
    if (command === 'start') await editSvelte5(app)
    t.same([app.errors, app.reloads], [[], 0])
  })
}

async function editSvelte5(app) {
  app.edit('src/Counter.svelte', text => text.replace('  button {', '  span { order: 7 }\n  button {'))
  await hasStyle(app, 'span', 'order', '7')
  app.write('src/_theme.scss', '$accent: rgb(1, 2, 3);')
  await hasStyle(app, '#count', 'color', 'rgb(1, 2, 3)')
  app.edit('src/Summary.svelte', text => text.replace('In all', 'Total'))
  await shows(app, 'Total: 1')
  app.write('word.js', 'export const word = "changed"')
  await shows(app, 'Total: 1, changed')
  await shows(app, 'Clicks: 1')
}

for (const command of COMMANDS) {
  t.test(`Svelte 4 with no svelte-hmr, by ${command}`, async t => {
    const project = createProject(t, {
      'package.json': manifest('svelte'),
      'index.html': PAGE,
      'src/main.js': "import App from './App.svelte'; new App({ target: document.body, props: { step: 2 } })",
      'src/label.js': 'export const label = "Clicks"',
      'src/App.svelte': `<script lang="ts">import { label } from './label.js'
export let step: number; let count = 0; $: shown = count * step</script>
<button on:click={() => count++}>{label}: {shown}</button><style lang="less">@at: 4; button { order: @at }</style>`,
    })
    mkdirSync(project.path('node_modules'))
    symlinkSync(join(checkout, 'node_modules/svelte4'), project.path('node_modules/svelte'), 'junction')
    const app = await openProject(t, project, { command })
    await app.page.click('button')
    await shows(app, 'Clicks: 2')
    t.equal(await styleOf(app.page, 'button', 'order'), '4')
    if (command === 'start') {
      await app.terminal.waitFor('npm install -D svelte-hmr')
      app.edit('src/App.svelte', text => text.replace('{label}:', '{label} ='))
      await shows(app, 'Clicks = 0')
    }
    t.same(app.errors, [])
  })
}

const buildFile = (t, name, source, files, options) =>
  buildEntry(t, { 'package.json': manifest('svelte'), [name]: source, ...files }, name, options)

t.test('errors and warnings have their line in the file', async t => {
  const errorsOf = async (...args) => placesOf((await buildFile(t, ...args)).errors)
  t.same(await errorsOf('A.svelte', '<p>\n\n{#if}</p>'), ['svelte-error A.svelte:3'])
  t.same(await errorsOf('A.svelte', '<p></p>\n\n<script>\nimport "./gone.js"\n</script>'), [
    'unresolved-import A.svelte:4',
  ])
  t.same(await errorsOf('A.svelte', '<p></p>\n<style lang="scss">\n\np { top: $gone }</style>'), [
    'sass-error A.svelte:4',
  ])
  t.same(await errorsOf('a.svelte.ts', 'interface A {\n}\n\nexport const a = $props()'), ['svelte-error a.svelte.ts:4'])
  t.match(await errorsOf('A.svelte', '', { 'svelte.config.js': '\nexport default {' }), [/ svelte.config.js:2$/])
  t.match(await errorsOf('A.svelte', '', {}, { packages: false }), [/^missing-tool/])

  const source = '<style lang="scss">\n$a: 1;\n\n\nimg { order: $a }</style>\n<img src="a.png" />'
  t.same(placesOf((await buildFile(t, 'A.svelte', source)).warnings), ['svelte-warning A.svelte:6'])
  t.same(
    (await buildFile(t, 'A.svelte', source, { 'svelte.config.js': 'export default { onwarn() {} }' })).warnings,
    [],
  )
})

t.test('source maps reach the file', async t => {
  const source = `<p class="marked">{marked}</p>\n<script lang="ts">\nconst marked: number = Date.now()\n</script>
<style lang="scss">\n$a: 1;\n.marked { order: $a }\n</style>`
  const result = await buildFile(t, 'src/A.svelte', source)
  t.equal(originOf(result, '.js', 'Date.now'), 'src/A.svelte:3')
  t.equal(originOf(result, '.css', '.marked'), 'src/A.svelte:7')
})
