import fc from 'fast-check'
import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, reportsOf, runFiles } from '../compile/support.js'

t.test('each part of minify works alone', async t => {
  const source = 'function double(amount) {\n  return amount * (1 + 1)\n}\nreport(double(2), double(3))'
  const traits = async options => {
    const { code } = await transform(source, options)
    t.same(reportsOf(code), [4, 6])
    return [!code.trim().includes('\n'), !code.includes('amount'), !/1 ?\+ ?1/.test(code)]
  }
  t.same(await traits({ minifyWhitespace: true }), [true, false, false])
  t.same(await traits({ minifyIdentifiers: true }), [false, true, false])
  t.same(await traits({ minifySyntax: true }), [false, false, true])
  t.same(await traits({ minify: true }), [true, true, true])
})

t.test('minifying keeps the meaning of code that minifiers have got wrong', async t => {
  const source = `
    var zero = 0
    report((zero ? 2 : -1n) === -1)
    report({ [-1]: 'a', [-Infinity]: 'b', ['c']: 'c' })
    { const read = () => late; const late = 5; report(read()) }
    const both = { toString() { report('toString') }, valueOf() { report('valueOf') } }
    ;\`unused \${both}\`
    function twice() { return 1 } function twice() { return 2 }
    const owner = { tag() { return this === owner } }
    report(twice(), owner.tag\`\`, (0, owner.tag)\`\`)
    class Empty { static {} }
    if (true) { function inBlock() {} report(!!inBlock); inBlock = null; report(!!inBlock) }
    report(!!inBlock)`
  t.same(await runFiles(t, { 'main.js': source }, { minify: true }), reportsOf(source))
})

t.test('minifying folds statements, and inlines functions that do nothing', async t => {
  const source = `
    function check(value) { if (DEBUG) throw value }
    function trace(fn) { if (DEBUG) return fn.bind(); return fn }
    export function run(a, b) {
      check(a)
      if (!(a == b)) return
      const result = trace(a)()
      return result.value
      unreachable()
    }`
  const { code } = await bundleFiles(
    t,
    { 'main.js': source },
    { format: 'esm', minifySyntax: true, define: { DEBUG: 'false' } },
  )
  t.notMatch(code, /check|trace|result|unreachable/)
})

t.test('keepNames keeps the names of functions and classes, lowered ones too', async t => {
  const source = `
    function plain() {}
    const arrow = () => {}
    const Hidden = class { #secret() {} }
    class Early { static seen = this.name }
    report(plain.name, arrow.name, Hidden.name, Early.seen)`
  for (const target of ['esnext', 'es2015']) {
    t.same(await runFiles(t, { 'main.js': source }, { minify: true, keepNames: true, target }), [
      'plain',
      'arrow',
      'Hidden',
      'Early',
    ])
  }
})

t.test('output is ASCII unless charset says otherwise, and cannot end a script tag', async t => {
  const source = 'const π = "é😀\\é</script>"; report(π, `ü${π}`, /ß😀/u.test("ß😀"), String.raw`é`)'
  for (const minify of [false, true]) {
    const { code, run } = await bundleFiles(t, { 'main.js': source }, { minify })
    t.same(run(), reportsOf(source))
    t.same(code.match(/\P{ASCII}|<\/script/gu), ['é'], 'only the tagged template, whose tag sees the spelling')
  }
  t.match((await transform(source, { charset: 'utf8' })).code, 'π')
  t.match((await bundleFiles(t, { 'main.js': source }, { supported: { 'inline-script': false } })).code, '</script>')
})

t.test('lineLimit breaks long lines and strings without changing what they do', async t => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'ab \\"é😀\n'), minLength: 60 }), {
    seed: 5,
    numRuns: 20,
  })
  const source = texts
    .map((text, at) => `report((function (a) { return a + ${at}, [a, ${JSON.stringify(text)}] })(report.length))`)
    .join(';')
  const { code } = await transform(source, { minifyWhitespace: true, lineLimit: 40 })
  t.same(reportsOf(code), reportsOf(source))
  t.ok(code.split('\n').every(line => line.length < 80))
})

t.test('lineLimit leaves the URL of an asset whole', async t => {
  const files = { 'main.js': `report(require('./a-rather-long-name.png'))`, 'a-rather-long-name.png': 'png' }
  t.match(await runFiles(t, files, { loader: { '.png': 'file' }, lineLimit: 5, minify: true }), [
    /^\.\/a-rather-long-name-\w+\.png$/,
  ])
})
