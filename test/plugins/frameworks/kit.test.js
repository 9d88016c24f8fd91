import { createKit } from 'devsrv/testing'
import t from 'tap'
import { frameworkPlugins } from '../../../dist/plugins/frameworks/frameworks.js'
import { checkout } from '../../support/project.js'

/** A kit with the plugins that a project gets for depending on `name`. */
async function open(t, name, files) {
  const options = { root: checkout, dependencies: new Set([name]), isDevelopment: true }
  const plugins = await frameworkPlugins(options)
  const kit = createKit(plugins, files, { jsx: 'automatic' })
  t.teardown(() => kit.close())
  return kit
}

const JSX = 'export function App() { return <p>one</p> }'

const COMPONENTS = {
  react: ['App.jsx', JSX],
  preact: ['App.jsx', JSX],
  'solid-js': ['App.jsx', JSX],
  vue: ['App.vue', '<template><p>one</p></template>'],
  svelte: ['App.svelte', '<p>one</p>'],
}

for (const [name, [file, source]] of Object.entries(COMPONENTS)) {
  t.test(`${name}: a component builds, updates in place, and reports its faults`, async t => {
    const kit = await open(t, name, { 'main.js': `export * as app from './${file}'`, [file]: source })
    t.match(Object.keys((await kit.build()).metafile.inputs).join(), `node_modules/${name}/`)
    t.match(await kit.edit(file, text => text.replace('one', 'two')), { page: 'update' })
    t.match(await kit.edit(file, text => text.replace('</p>', '</b>')), { page: 'error' })
  })
}

t.test('vue: a scoped style is scoped', async t => {
  const source = '<template><p /></template><style scoped>p { top: 0 }</style>'
  const kit = await open(t, 'vue', { 'main.js': 'export { default } from "./A.vue"', 'A.vue': source })
  const { __scopeId } = (await kit.run()).default
  t.match((await kit.build()).outputs['main.css'], `p[${__scopeId}]`)
})

t.test('a component of a framework that is not listed names it', async t => {
  const kit = await open(t, 'react', { 'A.svelte': '<p />' })
  await t.rejects(kit.transform('A.svelte'), { errors: [{ id: 'missing-tool', text: '"svelte"' }] })
})
