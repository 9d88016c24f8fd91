import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, reportsOf, runFiles } from './support.js'

const withOptions = compilerOptions => ({ tsconfigRaw: { compilerOptions } })

t.test('enums are inlined within and across files, and erased when nothing else uses them', async t => {
  const { code, run } = await bundleFiles(t, {
    'main.ts': `
      import { Suit, Late } from './suit'
      import * as all from './suit'
      const enum Local { One = 1, Two = One * 2, Three }
      report(Local.Three, Suit.Hearts, Suit['Below'].toFixed(), all.Suit.Name, Late.Second)`,
    'suit.ts': `
      export enum Suit { Hearts = 4, Below = -2, Name = 'cups' }
      enum Late { First, Second }
      export { Late }`,
  })
  t.same(run(), [3, 4, '-2', 'cups', 1])
  t.notMatch(code, /\b(Local|Suit|Late) =/)
})

t.test('an enum that is used as a value stays, merged and with its reverse mapping', async t => {
  const files = {
    'main.ts': `import { Size } from './size'; report(Size.Small, Size.Large, Size[9], Object.keys(Size).length, Size.Odd)`,
    'size.ts': `export enum Size { Small = 1, Odd = 'abc'.length }\nexport enum Size { Large = 9 }`,
  }
  for (const minify of [false, true]) t.same(await runFiles(t, files, { minify }), [1, 9, 'Large', 6, 3])
})

t.test('namespaces hold enums and variables, and merge', async t => {
  const files = {
    'main.ts': `import { Shop } from './shop'; Shop.sell(); report(Shop.stock, Shop.Kind.Toy, Shop.label)`,
    'shop.ts': `
      export namespace Shop {
        export let stock = 3
        export const enum Kind { Toy = 7 }
        export function sell() { stock-- }
      }
      export namespace Shop { export const label = Kind.Toy + stock }`,
  }
  t.same(await runFiles(t, files), [2, 7, 10])
})

t.test('useDefineForClassFields decides whether a field runs a setter, and follows the tsconfig target', async t => {
  const files = {
    'main.ts': `
      class Base { set size(value: number) { report('setter') } }
      class Box extends Base { size = 1; static #secret = 2; static copy = this.#secret; unset?: string }
      report(Object.keys(new Box()).join(), Box.copy)`,
  }
  t.same(await runFiles(t, files), ['size,unset', 2])
  t.same(await runFiles(t, files, withOptions({ useDefineForClassFields: false })), ['setter', '', 2])
  t.same(await runFiles(t, files, withOptions({ target: 'ES2020' })), ['setter', '', 2])
})

t.test('experimental decorators get their metadata, and an unused decorated class stays', async t => {
  const files = {
    'main.ts': `
      import 'reflect-metadata'
      class Engine {}
      const service = (type: any) => report(Reflect.getMetadata('design:paramtypes', type).map(each => each.name).join())
      const typed = (owner: any, key: string) => report(key, Reflect.getMetadata('design:type', owner, key).name)
      @service class Car {
        @typed static brand: string = 'x'
        static letters = Car.brand.length
        constructor(engine: Engine, seats: number) {}
      }`,
  }
  const options = withOptions({ experimentalDecorators: true, emitDecoratorMetadata: true })
  t.same(await runFiles(t, files, options), ['brand', 'String', 'Engine,Number'])
})

t.test('standard decorators and auto-accessors run, in JavaScript too, and for old targets', async t => {
  const source = `
    const doubled = (_target, { name }) => (report(name), { init: value => value * 2 })
    const named = (_type, { kind, name }) => report(kind, name)
    @named class Unused {}
    class Meter { @doubled accessor level = 4; static accessor unit = 'm' }
    report(new Meter().level, Meter.unit)`
  const expected = ['class', 'Unused', 'level', 8, 'm']
  t.same(await runFiles(t, { 'main.js': source }), expected)
  t.same(await runFiles(t, { 'main.ts': source }, { target: 'es2017', minify: true, keepNames: true }), expected)
  t.match((await transform(source, { target: 'esnext' })).code, /@doubled\s+accessor level/, 'esnext leaves them')
})

t.test('a decorator is found among comments and strings that look like one', async t => {
  const lookalikes = [
    '/** {@link Other} */',
    '// @todo',
    'report(`\n@media`.length)',
    'report(/[,@a]/.test("@"), 4 / 2)',
  ]
  for (const lookalike of lookalikes) {
    const plain = await runFiles(t, { 'main.js': `${lookalike}\nclass A {}` })
    const source = `const named = (_type, { name }) => report(name)\n${lookalike}\n@named class A {}`
    t.same(await runFiles(t, { 'main.js': source }), [...plain, 'A'])
  }
})

t.test('an unused import goes, unless the tsconfig says to keep it', async t => {
  const files = {
    'main.ts': `import { a } from './a'; import type { B } from './b'`,
    'a.ts': 'export const a = report("a")',
  }
  t.same(await runFiles(t, files), [])
  for (const options of [
    { verbatimModuleSyntax: true },
    { preserveValueImports: true },
    { importsNotUsedAsValues: 'preserve' },
  ]) {
    t.same(await runFiles(t, files, withOptions(options)), ['a'])
  }
})

t.test('a file that imports only types can still be CommonJS', async t => {
  const files = {
    'main.ts': `import a = require('./a'); import * as b from './b'; import Shape = b.Shape; report(a, require('./c'))`,
    'a.ts': `export = 1`,
    'b.ts': `export interface Shape {}`,
    'c.ts': `import type { Shape } from './b'; module.exports = 2`,
  }
  const result = await bundleFiles(t, files)
  t.same([result.warnings, result.run()], [[], [1, 2]])
})

t.test('alwaysStrict makes a classic script strict', async t => {
  const isStrict = async options => {
    const { code } = await transform('report(function () { return !this }())', {
      loader: 'ts',
      ...withOptions(options),
    })
    return reportsOf(code)[0]
  }
  t.same(
    [await isStrict({}), await isStrict({ strict: true }), await isStrict({ strict: true, alwaysStrict: false })],
    [false, true, false],
  )
})

t.test('a syntax error is placed right after wide characters', async t => {
  const { errors } = await bundleFiles(t, { 'main.ts': `const é = '😀'\nlet x: = 1` })
  t.match(errors, [{ id: 'syntax-error', location: { line: 2, column: 7 } }])
})
