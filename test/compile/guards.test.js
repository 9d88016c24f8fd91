import { runInNewContext } from 'node:vm'
import t from 'tap'
import { transform } from '../../dist/server/index.js'

const run = async code => JSON.stringify(await runInNewContext(`var result;\n${code}\nresult`))

/** Each must give, lowered or minified, what Node gives for it as it is. */
const FORMS = {
  'a private setter in a rest pattern': `class A { set #a(value) { result = value } f() { ({ ...this.#a } = { b: 1 }) } }; new A().f()`,
  'a private getter that changes its own object': `let a; class A { get #f() { a = null; return function () { return this } } g() { a = this; return a.#f() === this } }; result = new A().g()`,
  'keys of fields and extends': `result = []; (class extends (result.push(1), Object) { [result.push(2)] = 0 })`,
  'a rest that reads its own target': `var x = { a: { c: 2 }, b: 1 }; var { a: x, ...y } = x; result = [x, y]`,
  'a var of a loop with a rest': `for (var { ...y } in { ab: 1 }); result = y`,
  'super in a pattern of an async method': `class A {} class B extends A { async f() { [super.x] = [1]; return this.x } }; result = new B().f()`,
  'use strict in an async function': `async function f() { 'use strict'; return typeof this }; result = f.call(1)`,
  'a let in a case that never runs': `let x = 1; switch (1) { case 0: let x; break; case 1: try { result = x } catch { result = 'not yet' } }`,
  'a var in nested catches': `result = (() => { try { throw 1 } catch (e) { try { throw 2 } catch (e) { var e = 3 } return e } })()`,
}

for (const [name, code] of Object.entries(FORMS)) {
  t.test(name, async t => {
    for (const options of [{ target: 'es2016' }, { target: 'es2021' }, { minify: true }]) {
      const { code: output, warnings } = await transform(code, { ...options, logLevel: 'silent' })
      if (warnings.some(({ id }) => id === 'inexact-lowering')) t.ok(options.target, 'only lowering may warn')
      else t.equal(await run(output), await run(code), JSON.stringify(options))
    }
  })
}
