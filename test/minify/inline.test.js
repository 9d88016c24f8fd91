import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import fc from 'fast-check'
import t from 'tap'
import { bundleFiles, runFiles } from '../compile/support.js'

t.test('a function with one caller needs no name, and still maps to its source', async t => {
  const files = {
    'main.js': `import { area } from './area.js'; report(area(2), area(3))`,
    'area.js': `function square(side) {\n  report('squaring')\n  return side * side\n}\nexport function area(side) { return square(side) }`,
  }
  const { code, run, outputFiles } = await bundleFiles(t, files, { minifySyntax: true, sourcemap: true })
  t.same(run(), ['squaring', 'squaring', 4, 9])
  t.notMatch(code, /square\b|devsrv/)
  const before = code.slice(0, code.indexOf('report("squaring')).split('\n')
  const map = new TraceMap(outputFiles.find(file => file.path.endsWith('.map')).text)
  t.match(originalPositionFor(map, { line: before.length, column: before.at(-1).length }), {
    source: '../area.js',
    line: 2,
  })
})

t.test('calls of an identity function go, across files and in every format', async t => {
  const files = {
    'main.js': `import { same } from './same.js'; const a = { b() { return this === a } }\nsame(report)(same(a.b)(), same(1), [2].map(same))`,
    'same.js': `export function same(value) { if (DEBUG) report(value); return value }`,
  }
  for (const format of ['cjs', 'iife']) {
    const { code, run } = await bundleFiles(t, files, { minifySyntax: true, format, define: { DEBUG: 'false' } })
    t.same(run(), [false, 1, [2]])
    t.equal(code.match(/same\(/g).length, 1, 'only its declaration')
  }
})

t.test('random programs whose names shadow each other do the same when minified', async t => {
  const NAMES = ['a', 'b', 'f0', 'f1', 'f2', 'f3']
  const name = fc.constantFrom(...NAMES)
  const use = name.map(used => (used[0] === 'f' ? `(fuel-- > 0 ? ${used}(fuel) : 0)` : used))
  const functions = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), use, use), { minLength: 4, maxLength: 4 })
  for (const [bodies, start] of fc.sample(fc.tuple(functions, fc.integer({ min: 0, max: 3 })), {
    seed: 11,
    numRuns: 40,
  })) {
    const declarations = bodies.map(
      ([parameter, left, right], at) => `function f${at}(${parameter}) { return [${left}, ${right}] }`,
    )
    const files = {
      'main.js': `export {}; let a = 'a', b = 'b', fuel = 9\n${declarations.join('\n')}\nreport(f${start}(1))`,
    }
    t.same(await runFiles(t, files, { minify: true, treeShaking: false }), await runFiles(t, files))
  }
})
