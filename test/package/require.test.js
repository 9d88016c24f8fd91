import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { compileFunction, createContext, runInContext } from 'node:vm'
import t from 'tap'

const require = createRequire(import.meta.url)

/** Loads a file as Jest does: in a realm of its own, with no `process`, and a `require` that knows only CommonJS. */
function requireInSandbox(path, parsingContext) {
  const module = { exports: {} }
  const inner = name =>
    name.startsWith('node:') ? require(name) : requireInSandbox(createRequire(path).resolve(name), parsingContext)
  const parameters = ['module', 'exports', 'require', '__filename']
  compileFunction(readFileSync(path, 'utf8'), parameters, { parsingContext })(module, module.exports, inner, path)
  return module.exports
}

for (const [name, member] of [
  ['devsrv', 'build'],
  ['devsrv/testing', 'createKit'],
  ['devsrv/plugins', 'html'],
]) {
  t.test(`${name} is one instance, however it is loaded`, async t => {
    const imported = (await import(name))[member]
    t.type(imported, 'function')
    t.equal(require(name)[member], imported)
    t.equal(requireInSandbox(require.resolve(name), createContext())[member], imported)
  })
}

t.test("the kit takes a plugin from a test runner's sandbox", async t => {
  const plugin = runInContext(
    `({ name: 'foreign', setup(build) {
      build.onResolve({ filter: /^answer$/ }, async ({ path }) => ({ path, namespace: 'own' }))
      build.onLoad({ filter: /./, namespace: 'own' }, () => ({ contents: Uint8Array.of(52, 50), loader: 'json' }))
    } })`,
    createContext(),
  )
  const kit = require('devsrv/testing').createKit(plugin, { 'main.js': `export { default as answer } from 'answer'` })
  t.teardown(() => kit.close())
  t.equal((await kit.run()).answer, 42)
})
