import t from 'tap'
import { loadConfig } from '../../dist/server/config/index.js'
import { createProject } from '../support/project.js'

function open(t, files, options) {
  const project = createProject(t, files, { packages: false, ...options })
  return { ...project, load: request => loadConfig({ command: 'start', root: project.root, ...request }) }
}

t.test('with no file there are defaults, and the files that could appear', async t => {
  const { load, root, path } = open(t, {})
  const { config, files } = await load()
  t.match(config, { root, base: '/', mode: 'development', publicDir: path('public'), outdir: path('dist') })
  for (const name of ['devsrv.config.ts', 'devsrv.config.mjs', '.env.development.local'])
    t.ok(files.includes(path(name)), name)
})

t.test('a TypeScript config imports devsrv, packages and its own files, and loads again', async t => {
  const project = open(
    t,
    {
      'devsrv.config.ts': `import { defineConfig, type Config } from 'devsrv'
        import { basename } from 'node:path'
        import counter from 'counter'
        import { word, folder } from './config/words'
        const define: Config['define'] = { word: await Promise.resolve(word), folder: basename(folder), loads: String(++counter.loads) }
        export default defineConfig(({ command, mode }) => ({ define: { ...define, command, mode, url: import.meta.url } }))`,
      'config/words.ts': `export const word: string = 'one'\nexport const folder = __dirname`,
      'node_modules/counter/index.js': 'exports.loads = 0',
    },
    { name: 'my app #1 é' },
  )
  const first = await project.load({ command: 'build', overrides: { mode: 'staging', define: { extra: '1' } } })
  t.same(first.problems, { errors: [], warnings: [] })
  t.match(first.config.define, {
    word: 'one',
    folder: /^config$/,
    command: 'build',
    mode: 'staging',
    extra: '1',
    url: /devsrv\.config\.ts$/,
  })
  t.ok(first.files.includes(project.path('config/words.ts')))
  project.edit('config/words.ts', text => text.replace('one', 'two'))
  t.match(
    (await project.load()).config.define,
    { word: 'two', loads: '2' },
    'files are fresh; packages are loaded once',
  )
})

t.test('.js in either format, .mjs, and a chosen file', async t => {
  const common = `module.exports = require('devsrv').defineConfig({ base: require('node:path').basename(__filename) })`
  t.equal((await open(t, { 'devsrv.config.js': common }).load()).config.base, '/devsrv.config.js/')
  const { load } = open(t, {
    'devsrv.config.mjs': '\ufeffexport default { port: 1 }',
    'other.js': 'export default { port: 2 }',
  })
  t.equal((await load()).config.port, 1)
  t.equal((await load({ overrides: { port: 3 } })).config.port, 3)
  t.equal((await load({ configFile: 'other.js' })).config.port, 2)
  t.equal((await load({ configFile: false })).config.port, undefined)
  t.match((await load({ configFile: 'gone.js' })).problems.errors, [{ id: 'missing-config' }])
})

t.test('each fault has its place', async t => {
  const faultOf = async (text, files) => {
    const { config, problems } = await open(t, { 'devsrv.config.ts': text, ...files }, { name: 'a #1' }).load()
    t.equal(config, undefined)
    return problems.errors[0]
  }
  const at = (file, line) => ({ location: { file, line } })
  t.match(await faultOf('\nexport default {,}'), at('devsrv.config.ts', 2))
  t.match(await faultOf('import "./a"', { 'a.ts': 'type A = 1\n\nthrow new Error("no")' }), {
    text: /no$/,
    ...at('a.ts', 3),
  })
  t.match(await faultOf('export default () => {\n  null.x }'), at('devsrv.config.ts', 2))
  t.match(await faultOf('export default {\n  prot: 1 }'), {
    id: 'unknown-option',
    notes: [{ text: /"port"/ }],
    ...at('devsrv.config.ts', 2),
  })
  t.match(await faultOf('export default { html: {\n\n variables: { A: null } } }'), {
    id: 'invalid-option',
    ...at('devsrv.config.ts', 3),
  })
  t.match(
    await faultOf('export default { envPrefix: "" }'),
    { id: 'invalid-option' },
    'an empty prefix would publish every variable',
  )
  t.match(await faultOf('export default { server: {} }'), { id: 'unknown-option', notes: [{ text: /vite\.md/ }] })
  t.match(await faultOf('export const port = 1'), { id: 'invalid-config' })
  t.match(await faultOf('export default { root: "gone" }'), { id: 'missing-root' })
})

t.test('a config that fails still names the files that could mend it', async t => {
  const { load, path } = open(t, { 'devsrv.config.ts': 'import "./broken"; import "./gone"', 'broken.ts': '(' })
  const { files } = await load()
  for (const name of ['broken.ts', 'gone.ts']) t.ok(files.includes(path(name)), name)
})

t.test('the base', async t => {
  const { load } = open(t, {})
  const cases = {
    app: ['/app/', '/app/'],
    '/a b/': ['/a%20b/', '/a%20b/'],
    '': ['./', '/'],
    './': ['./', '/'],
    'https://example.com/v1': ['https://example.com/v1/', '/v1/'],
  }
  for (const [base, expected] of Object.entries(cases)) {
    const { config } = await load({ overrides: { base } })
    t.same([config.base, config.servedBase], expected, base)
  }
  t.match((await load({ overrides: { base: '/a?b' } })).problems.errors, [{ id: 'invalid-option' }])
})
