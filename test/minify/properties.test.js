import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, reportsOf, runFiles } from '../compile/support.js'

const mangleProps = /_$/

t.test('properties are mangled in every form, before classes are lowered', async t => {
  const source = `
    class Box { size_ = 1; grow_() { return this.size_ + 1 } }
    const { size_, ...rest } = { size_: 3, a: 'taken', other_: 4 }
    report(new Box().grow_(), size_, rest?.other_, rest.a, rest[/* @__KEY__ */ 'other_'], rest['other_'])`
  for (const target of ['esnext', 'es2015']) {
    const { code, run } = await bundleFiles(t, { 'main.js': source }, { mangleProps, target })
    t.same(run(), [2, 3, 4, 'taken', 4, undefined])
    t.notMatch(code, /grow_|\.size_/)
  }
})

t.test('mangleQuoted and reserveProps widen and narrow the choice', async t => {
  const source = `const a = { 'b_': 1, kept_: 2 }; report(a.b_, 'b_' in a, Object.keys(a))`
  const { code } = await transform(source, { mangleProps, mangleQuoted: true, reserveProps: /^kept/ })
  t.same(reportsOf(code), [1, true, ['a', 'kept_']])
})

t.test('the cache is obeyed and extended, and all outputs agree', async t => {
  const files = { 'one.js': 'report({ fixed_: 1, own_: 2, new_: 3 })', 'two.js': 'report({ first_: 0, new_: 3 })' }
  const options = { mangleProps, mangleCache: { fixed_: 'a', own_: false }, entryPoints: ['one.js', 'two.js'] }
  const { mangleCache, outputFiles } = await bundleFiles(t, files, options)
  t.same(mangleCache, { fixed_: 'a', own_: false, new_: 'b', first_: 'c' })
  t.same(
    outputFiles.flatMap(file => reportsOf(file.text)),
    [
      { a: 1, own_: 2, b: 3 },
      { c: 0, b: 3 },
    ],
  )
})

t.test('an experimental decorator is told the mangled name', async t => {
  const files = { 'main.ts': `class A { @((owner, key) => report(owner[key]())) run_() { return 'ran' } }` }
  t.same(
    await runFiles(t, files, { mangleProps, tsconfigRaw: { compilerOptions: { experimentalDecorators: true } } }),
    ['ran'],
  )
})
