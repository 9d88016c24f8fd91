import { createKit } from 'devsrv/testing'
import t from 'tap'
import { assets } from '../../dist/plugins/assets/assets.js'
import { glob } from '../../dist/plugins/glob/glob.js'
import { failureOf } from '../support/bundle.js'
import { openSession, registryOn } from '../support/hot.js'
import { createProject } from '../support/project.js'

const named = name => `export default "${name}"; export const upper = "${name.toUpperCase()}"`

const FILES = {
  'package.json': '{ "imports": { "#pages/*": "./src/pages/*" } }',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  'src/pages/a.js': named('a'),
  'src/pages/b.ts': named('b'),
  'src/pages/[id] #1.js': named('id'),
  'src/pages/deep/c.js': named('c'),
  'src/pages/.hidden/d.js': named('d'),
  'src/pages/node_modules/e.js': named('e'),
  'src/notes/One.txt': 'one',
  'top.js': named('top'),
  'node_modules/kit/locales/fr.js': named('fr'),
}

const OPTIONS = { alias: { '~': './src' } }

function kitFor(t, main) {
  const kit = createKit([glob(), assets()], { 'src/main.ts': main, ...FILES }, OPTIONS)
  t.teardown(() => kit.close())
  return kit
}

const A_AND_ID = prefix => ({ [`${prefix}[id] #1.js`]: 'id', [`${prefix}a.js`]: 'a' })
const EAGER = 'eager: true, import: "default"'

const CASES = [
  [`"./pages/*.js", { ${EAGER} }`, A_AND_ID('./pages/')],
  ['`./pages/{a,b}.*`, { eager: true, import: "upper" } as const', { './pages/a.js': 'A', './pages/b.ts': 'B' }],
  ['"./pages/a.js", { eager: true }', { './pages/a.js': { default: 'a', upper: 'A' } }],
  ['"./pages/a.js"', { './pages/a.js': { default: 'a', upper: 'A' } }],
  ['"./pages/**/c.js", { import: "upper" }', { './pages/deep/c.js': 'C' }],
  [`["./pages/**/*.js", "!**/a.js", "!./pages/deep"], { ${EAGER} }`, { './pages/[id] #1.js': 'id' }],
  [`"./pages/**/[de].js", { ${EAGER} }`, {}],
  [
    `"./pages/**/[de].js", { ${EAGER}, exhaustive: true }`,
    { './pages/.hidden/d.js': 'd', './pages/node_modules/e.js': 'e' },
  ],
  [`"./pages/.hidden/*", { ${EAGER} }`, { './pages/.hidden/d.js': 'd' }],
  [`"../*.js", { ${EAGER} }`, { '../top.js': 'top' }],
  [`"/src/pages/*.js", { ${EAGER} }`, A_AND_ID('/src/pages/')],
  [`"@/pages/*.js", { ${EAGER} }`, A_AND_ID('/src/pages/')],
  [`"~/pages/*.js", { ${EAGER} }`, A_AND_ID('/src/pages/')],
  [`"#pages/*.js", { ${EAGER} }`, A_AND_ID('/src/pages/')],
  [`"**/c.js", { ${EAGER} }`, { '/src/pages/deep/c.js': 'c' }],
  [`"kit/locales/*.js", { ${EAGER} }`, { '/node_modules/kit/locales/fr.js': 'fr' }],
  [`"./*.js", { ${EAGER}, base: "./pages" }`, A_AND_ID('./')],
  [`"./deep/*.js", { ${EAGER}, base: "/src/pages" }`, { './deep/c.js': 'c' }],
  [`"./notes/*", { ${EAGER}, query: "?raw" }`, { './notes/One.txt': 'one' }],
  ['"./notes/*", { import: "default", query: { raw: "" } }', { './notes/One.txt': 'one' }],
  ['"./notes/one.*", { as: "raw", caseSensitive: false }', { './notes/One.txt': 'one' }],
  ['"./*.ts"', {}],
  ['"@/not-yet/*"', {}],
]

const TEMPLATES = {
  '`./pages/${"a".slice(0)}.js`': 'a',
  '`@/pages/${"deep/c".slice(0)}.js`': 'c',
  '`/src/pages/${"b".slice(0)}.ts`': 'b',
  '`kit/locales/${"fr".slice(0)}.js`': 'fr',
  '`./notes/${"One".slice(0)}.txt?raw`': 'one',
}

const MAIN = `export const globs = [${CASES.map(([args]) => `import.meta.glob<string>(${args})`).join(',\n')}]
export const templates = [${Object.keys(TEMPLATES)
  .map(template => `() => import(${template})`)
  .join(',\n')}]
export const load = (name: string) => import(\`@/pages/\${name}.js\`)`

async function checkExports(t, { globs, templates, load }) {
  for (const [index, [args, expected]] of CASES.entries()) {
    const entries = []
    for (const [key, value] of Object.entries(globs[index])) {
      t.equal(
        typeof value === 'function',
        !args.includes('eager'),
        `${args} is ${args.includes('eager') ? 'eager' : 'lazy'}`,
      )
      const loaded = typeof value === 'function' ? await value() : value
      entries.push([key, typeof loaded === 'string' ? loaded : { ...loaded }])
    }
    t.same(entries, Object.entries(expected), args)
  }
  for (const [index, [template, expected]] of Object.entries(TEMPLATES).entries())
    t.equal((await templates[index]()).default, expected, template)
  await t.rejects(load('gone'), /no module @\/pages\/gone.js/)
}

t.test('globs and templates, in a build', async t => checkExports(t, await kitFor(t, MAIN).run()))

t.test('globs and templates, by the hot linker', async t => {
  const project = createProject(t, { ...FILES, 'src/main.ts': MAIN })
  const { session } = await openSession(t, project, {
    ...OPTIONS,
    entryPoints: ['src/main.ts'],
    plugins: [glob(), assets()],
  })
  await checkExports(t, await registryOn(session).run('src/main.ts'))
})

t.test('a file that comes or goes changes the module', async t => {
  const main = 'export default Object.keys(import.meta.glob(["./pages/**/*.ts", "./later/on/*.js"]))'
  const project = createProject(t, { ...FILES, 'src/main.ts': main })
  const { session, change } = await openSession(t, project, { entryPoints: ['src/main.ts'], plugins: [glob()] })
  const keys = async () => (await registryOn(session).run('src/main.ts')).default
  t.same(await keys(), ['./pages/b.ts'])
  await change({ 'src/pages/deep/f.ts': '', 'src/pages/b.ts': null })
  t.same(await keys(), ['./pages/deep/f.ts'])
  await change({ 'src/later/on/g.js': '' })
  t.same(await keys(), ['./later/on/g.js', './pages/deep/f.ts'])
  t.same(await change({ 'src/pages/other.md': '' }), [], 'and no other file does')
})

t.test('a glob that cannot be used is reported at its line', async t => {
  const cases = {
    'self.name': /must be written out/,
    '': /needs a pattern/,
    '"./*.js", { eagre: true }': /no option "eagre"/,
    '"./*.js", { eager: "yes" }': /"eager".*wrong type/,
    '"pages/*.js"': /no folder "pages\/"/,
    '"*.js"': /names no folder/,
  }
  for (const [args, text] of Object.entries(cases)) {
    const main = `interface A {\n}\nimport.meta.glob("./none/*")\nimport.meta.glob(${args})`
    const { errors } = await failureOf(kitFor(t, main).build())
    t.match(errors, [{ id: 'invalid-glob', text, location: { file: 'src/main.ts', line: 4 } }], args)
  }
})
