import { pathToFileURL } from 'node:url'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import t from 'tap'
import { randomSource, times } from '../link/random-graph.js'
import { createBuildProject, padding } from '../support/bundle.js'
import { bundleFiles } from '../compile/support.js'

/** `SEEDS=1000-2000` searches further. */
const [first, last] = (process.env.SEEDS ?? '1-25').split('-').map(Number)
const NAMES = ['a', 'b', 'c', 'd', 'e', 'String']

/** Small functions, aliases and flags, whose names hide each other and a global. Each module uses those after it. */
function randomModules(seed) {
  const { below, chance, pick } = randomSource(seed)
  const files = {
    'old.cjs': `exports.plain = function (x) { return [x] }\nexports.own = function () { return this === exports }`,
  }
  const offered = [
    ['old.cjs', 'plain'],
    ['old.cjs', 'own'],
  ]
  for (let index = 4; index >= 0; index--) {
    const free = NAMES.filter(() => chance(0.85))
    const lines = []
    const callable = []
    const values = []
    const callOf = (hidden, argument) => {
      const callee = pick([...callable, 'String'].filter(name => name.split('.')[0] !== hidden && !free.includes(name)))
      return callee ? `${callee}(${argument})` : pick([argument, ...values])
    }
    for (const [file, name] of times(1 + below(2), () => pick(offered))) {
      const local = free.shift()
      const isWhole = chance(0.3) && file !== 'old.cjs'
      if (!local) break
      lines.push(`import ${isWhole ? `* as ${local}` : `{ ${name} as ${local} }`} from './${file}'`)
      ;(name.startsWith('flag') ? values : callable).push(isWhole ? `${local}.${name}` : local)
    }
    for (let name; (name = free[0]);) {
      const parameter = pick(NAMES)
      const visible = values.filter(value => value.split('.')[0] !== parameter)
      const body = `[${index}, ${callable.length > 0 ? callOf(parameter, parameter) : parameter}, ${pick([0, ...visible])}]`
      const forms = [
        `function ${name}(${parameter}) { return ${body} }`,
        `function ${name}(${parameter}) { return ${parameter} }`,
        `const ${name} = ${parameter} => ${body}`,
        `const spare${name} = 0, ${name} = function (${parameter}) { return ${body} };`,
        ...(callable.length > 0 ? [`const ${name} = ${pick(callable)}`, `let ${name} = ${pick(callable)}`] : []),
      ]
      lines.push(pick(forms))
      callable.push(free.shift())
    }
    const own = pick(callable) ?? 'Number'
    lines.push(`export const flag${index} = ${pick(['true', '1 === 2', '7', '"word"'])}`, `export default ${own}`)
    offered.push([`m${index}.mjs`, 'default'], [`m${index}.mjs`, `flag${index}`])
    if (chance(0.6)) {
      lines.push(`export const shared${index} = ${chance(0.5) ? own : `x => ${callOf('x', 'x')}`}`)
      offered.push([`m${index}.mjs`, `shared${index}`])
    }
    if (index === 0 || chance(0.5)) lines.push(`globalThis.seen.push(${callOf('', index)})`)
    if (index === 0) lines.push(`export const later = import('./m${1 + below(4)}.mjs').then(all => all.default(9))`)
    files[`m${index}.mjs`] = lines.join('\n')
  }
  return files
}

async function run(path) {
  globalThis.seen = []
  const { default: main, later } = await import(pathToFileURL(path))
  return JSON.stringify([main(1), await later, globalThis.seen])
}

const BUILDS = { whole: {}, split: { splitting: true }, sliced: { plugins: [padding] } }

t.test('random programs do the same when functions move and aliases go', async t => {
  for (let seed = first; seed <= last; seed++) {
    const project = createBuildProject(t, randomModules(seed), { packages: false })
    const expected = await run(project.path('m0.mjs'))
    for (const [outdir, options] of Object.entries(BUILDS)) {
      const common = { entryPoints: ['m0.mjs'], format: 'esm', outExtension: { '.js': '.mjs' }, minify: true }
      await project.build({ ...common, outdir, ...options })
      t.equal(await run(project.path(`${outdir}/m0.mjs`)), expected, `${seed}, ${outdir}`)
    }
  }
})

t.test('an alias, a flag and a function with one caller leave no name behind', async t => {
  const files = {
    'main.js': `import renamed, { isDebug, twice } from './parts.js'\nif (isDebug) report('debugging')\nreport(renamed(1), renamed(2), twice(3))`,
    'parts.js': `export const isDebug = MODE === 'test'\nexport const twice = n => [n, n]\nconst original = n => [n]\nconst second = original\nexport default second`,
  }
  const { code, run } = await bundleFiles(t, files, { minifySyntax: true, define: { MODE: '"live"' } })
  t.same(run(), [[1], [2], [3, 3]])
  t.notMatch(code, /second|default|isDebug|debugging|twice/)
})

t.test("what a module's own constants rule out keeps nothing", async t => {
  const files = {
    'main.js': `import { heavy, hoisted } from './heavy.js'
      import { IS_VERBOSE } from './flags.js'
      const isDebug = MODE === 'test', isLive = !isDebug
      var isEarly = true
      function byConstant() { if (isLive) { return 1 } return heavy() }
      function byDefine() { if (MODE !== 'live') report('testing'); else return later(); heavy(); function later() { return hoisted } }
      function goesOn(skip) { part: { if (isLive) { if (skip) break part; return 3 } heavy() } return hoisted + 2 }
      if (isDebug) import('./missing.js')
      if (IS_VERBOSE) report('chatty')
      report(byConstant(), byDefine(), goesOn(false), goesOn(true), isEarly)`,
    'heavy.js': `export const hoisted = Number('2')\nexport const heavy = /* @__PURE__ */ Function('return "weighty"')`,
    'flags.js': `var IS_VERBOSE = false\nexport { IS_VERBOSE }`,
  }
  const options = { minifySyntax: true, define: { MODE: '"live"' } }
  const { code, run } = await bundleFiles(t, files, options)
  t.same(run(), [1, 2, 3, 4, true])
  t.notMatch(code, /weighty|missing|chatty|VERBOSE/)
})

t.test('a variable that can be read before it is set rules nothing out', async t => {
  const files = {
    'main.js': `import { early } from './cycle.js'\nexport var isSet = true\nreport(early, read())\nfunction read() { return isSet }`,
    'cycle.js': `import { isSet } from './main.js'\nimport { late } from './late.js'\nexport const early = [isSet, late]`,
    'late.js': `if (Math.random() > 1) { var late = true }\nexport { late }`,
  }
  t.same((await bundleFiles(t, files, { minifySyntax: true })).run(), [[undefined, undefined], true])
})

t.test('the annotation of a function that moves does not pass to the next', async t => {
  const files = {
    'main.js': `import { read, write } from './parts.js'\nwrite(read())\nwrite(2)`,
    'parts.js': `/*#__NO_SIDE_EFFECTS__*/\nexport function read() { return 1 }\nexport function write(value) { report(value) }`,
  }
  t.same((await bundleFiles(t, files, { minify: true })).run(), [1, 2])
})

t.test('an edit that adds a second call brings the function back', async t => {
  const main = calls => `import { f } from './f.js'\nexport const run = () => [${calls}]`
  const project = createBuildProject(t, { 'main.js': main('f(1)'), 'f.js': 'export function f(n) { return [n] }' })
  const context = await project.context({ entryPoints: ['main.js'], format: 'esm', minify: true, write: false })
  await context.rebuild()
  project.write('main.js', main('f(1), f(2)'))
  const { run } = await import(
    `data:text/javascript,${encodeURIComponent((await context.rebuild()).outputFiles[0].text)}`
  )
  t.same(run(), [[1], [2]])
})

t.test('a chunk that is minified in slices still maps to its sources', async t => {
  const names = ['one', 'two', 'three', 'four']
  const part = name => `function inner() {\n  console.log('in ${name}')\n}\nglobalThis.${name} = () => inner()\n`
  const project = createBuildProject(t, {
    'main.js': names.map(name => `import './${name}.js'\n`).join(''),
    ...Object.fromEntries(names.map(name => [`${name}.js`, `${part(name)}export {}`])),
  })
  const options = {
    entryPoints: ['main.js'],
    format: 'esm',
    outdir: 'out',
    minify: true,
    write: false,
    plugins: [padding],
  }
  const [map, script] = (await project.build({ ...options, sourcemap: 'external' })).outputFiles
  t.equal(script.text, (await project.build(options)).outputFiles[0].text, 'and has the same code as with no map')
  for (const name of names) {
    const before = script.text.slice(0, script.text.indexOf(`in ${name}`) - 1).split('\n')
    const place = originalPositionFor(new TraceMap(map.text), { line: before.length, column: before.at(-1).length })
    t.match(place, { source: `../${name}.js`, line: 2, column: 14 })
  }
})
