import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, idsOf, reportsOf, runFiles } from './support.js'

const runtime = name => `export const ${name} = (tag, props) => '${name} ' + tag + ' ' + props.children`

t.test('the classic runtime takes its names from the options, the tsconfig or a comment', async t => {
  const run = async (prefix, options) => {
    const { code } = await transform(`${prefix}\nreport(<></>)`, { loader: 'jsx', ...options })
    return reportsOf(code, { h: tag => `h ${tag}`, k: tag => `k ${tag}`, A: 'A', B: 'B' })[0]
  }
  const options = { jsxFactory: 'h', jsxFragment: 'A' }
  t.equal(await run('', options), 'h A')
  t.equal(await run('', { ...options, tsconfigRaw: { compilerOptions: { jsxFragmentFactory: 'B' } } }), 'h B')
  t.equal(await run('/* @jsx k*/ /* @jsxFrag B*/', options), 'k B')
  t.equal(await run('', { ...options, jsxFragment: '"["' }), 'h [')
  t.equal(await run('// @jsx k', options), 'k A')
})

t.test('the automatic runtime is imported from where the options or a comment say', async t => {
  const files = {
    'main.jsx': `import './other.jsx'; report(<p>a</p>)`,
    'other.jsx': `/** @jsxImportSource second */\nreport(<b>c</b>)`,
    'node_modules/first/jsx-runtime.js': runtime('jsx'),
    'node_modules/first/jsx-dev-runtime.js': runtime('jsxDEV'),
    'node_modules/second/jsx-runtime.js': `export const jsx = () => 'second'`,
    'node_modules/second/jsx-dev-runtime.js': `export const jsxDEV = () => 'second'`,
  }
  const options = { jsx: 'automatic', jsxImportSource: 'first' }
  t.same(await runFiles(t, files, options), ['second', 'jsx p a'])
  t.same(await runFiles(t, files, { ...options, jsxDev: true }), ['second', 'jsxDEV p a'])
})

t.test('an unused element goes unless it may have side effects, and preserve keeps JSX', async t => {
  const files = { 'main.jsx': `const h = tag => report(tag); const unused = <p />` }
  t.same(await runFiles(t, files, { jsxFactory: 'h' }), [])
  t.same(await runFiles(t, files, { jsxFactory: 'h', jsxSideEffects: true }), ['p'])
  t.match((await transform('f(<A b={c as D} />)', { loader: 'tsx', jsx: 'preserve' })).code, 'f(<A b={c} />)')
})

t.test('a stray > or } is a warning in JavaScript and an error in TypeScript', async t => {
  const source = `const h = (tag, props, text) => report(tag, Object.keys(props)[0], text)\nreport(<a : b c : d="">></a:b>, <i e>}</i>)`
  const result = await bundleFiles(t, { 'main.jsx': source }, { jsxFactory: 'h' })
  t.same(idsOf(result.warnings), ['jsx-stray-character', 'jsx-stray-character'])
  t.same(result.run().slice(0, 6), ['a:b', 'c:d', '>', 'i', 'e', '}'])
  t.match((await bundleFiles(t, { 'main.tsx': source })).errors, [{ id: 'syntax-error', location: { line: 2 } }])
})
