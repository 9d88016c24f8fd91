import { pathToFileURL } from 'node:url'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import t from 'tap'
import { TAG } from '../../dist/bundler/link/minify/top-names.js'
import { randomSource, times } from '../link/random-graph.js'
import { createBuildProject, padding, pluginOf } from '../support/bundle.js'

const OPTIONS = { entryPoints: ['main.js'], format: 'esm', outfile: 'out.mjs', minify: true }

async function built(t, files, { plugins = [], ...options } = {}) {
  const project = createBuildProject(t, files, { packages: false })
  await project.build({ ...OPTIONS, ...options, plugins: [padding, ...plugins] })
  return { ...project, exports: await import(pathToFileURL(project.path('out.mjs'))) }
}

const SHORT_GLOBALS = ['u', 'd', '$', 'ee', 'te', 'et']
for (const name of SHORT_GLOBALS) globalThis[name] = 1

/** Each module has counters, and a function with so many variables that their short names compete with the counters'. */
function crowdedModules(seed) {
  const { below, pick } = randomSource(seed)
  const files = { 'main.js': times(4, at => `export { sum as sum${at} } from './m${at}.js'\n`).join('') }
  const expected = {}
  for (let at = 0; at < 4; at++) {
    const [tops, inners] = [times(20 + below(200), n => `top${n}`), times(below(300), n => `inner${n}`)]
    const other = `m${(at + 1) % 4}.js`
    const terms = [...tops, ...inners, ...times(20, n => `other.top${n}`), pick(SHORT_GLOBALS)]
    files[`m${at}.js`] = `import * as other from './${other}'
      export let ${tops.map(name => `${name} = Number('1')`)}
      export function sum(${inners.map(name => `${name} = 1000`)}) { return ${terms.join(' + ')} }
      globalThis.reset${at} = () => ${tops.join(' = ')} = 0`
    expected[`sum${at}`] = tops.length + 1000 * inners.length + 21
  }
  return { files, expected }
}

t.test('a short top-level name is hidden by no inner one, and hides no global', async t => {
  for (let seed = 1; seed <= 10; seed++) {
    const { files, expected } = crowdedModules(seed)
    const { exports, read } = await built(t, files)
    t.same(Object.fromEntries(Object.entries(exports).map(([name, sum]) => [name, sum()])), expected, `${seed}`)
    t.notMatch(read('out.mjs'), /top\d|inner\d/)
  }
})

const APP = {
  'main.js': `import { été, 𐐀 } from './words.js'\nimport { sep } from 'node:path'\nexport const found = { été, 𐐀, sep }`,
  'words.js': `export let été = String(1), 𐐀 = String(2)\nglobalThis.change = () => {\n  été = 𐐀 = 'changed'\n}`,
}

t.test('names beyond ASCII and imports from outside are shortened too', async t => {
  for (const charset of ['ascii', 'utf8']) {
    const { exports } = await built(t, APP, { charset, platform: 'node' })
    t.match(exports.found, { été: '1', 𐐀: '2', sep: /^[\\/]$/ })
  }
})

t.test("text that looks like a tagged name is the user's own", async t => {
  const files = { ...APP, 'main.js': `import './words.js'\nexport const found = '${TAG}found'` }
  t.equal((await built(t, files)).exports.found, `${TAG}found`)
})

t.test('hooks see the names as written, and maps give them, whether or not a hook changes the code', async t => {
  for (const change of [code => code, code => `${code}\nexport const more = counter`]) {
    let seen
    const plugin = pluginOf(build => build.onChunk({}, ({ code }) => ({ code: change((seen = code)) })))
    const files = {
      'main.js': `import './other.js'\nexport let first = Number('1'), counter = Number('2')\nglobalThis.go = () => first++ - counter\nglobalThis.reset = () => (counter = 0)`,
      'other.js': 'export {}',
    }
    const { read, exports } = await built(t, files, { sourcemap: true, plugins: [plugin] })
    t.match(seen, 'first++ - counter')
    t.equal(exports.counter, 2)
    const before = read('out.mjs')
      .split(/(?<=\+\+-)/)[0]
      .split('\n')
    const place = { line: before.length, column: before.at(-1).length }
    t.same(originalPositionFor(new TraceMap(read('out.mjs.map')), place), {
      source: 'main.js',
      line: 3,
      column: 32,
      name: 'counter',
    })
  }
})

t.test('a rebuild gives what a fresh build does, when an edit brings in such text', async t => {
  const main = text => `import './words.js'\nexport const found = '${text}, and more'`
  const project = createBuildProject(t, { ...APP, 'main.js': main('plain') }, { packages: false })
  const options = { ...OPTIONS, write: false, plugins: [padding] }
  const context = await project.context(options)
  await context.rebuild()
  project.write('main.js', main(`${TAG}found`))
  const [again, fresh] = [await context.rebuild(), await project.build(options)]
  t.equal(again.outputFiles[0].text, fresh.outputFiles[0].text)
})
