import fc from 'fast-check'
import t from 'tap'
import { openApp } from '../support/app.js'

const KINDS = {
  plain: body => `export default function Part({ children }) { ${body} }`,
  memo: body => `export default React.memo(function Part({ children }) { ${body} })`,
  compared: body => `export default React.memo(function Part({ children }) { ${body} }, () => false)`,
  forwarded: body => `export default React.forwardRef(function Part({ children }, ref) { ${body} })`,
  classic: body =>
    `export default class Part extends React.Component { render() { const { children } = this.props; ${body} } }`,
  lazy: body => `export default function Part({ children }) { ${body} }`,
}
const NAMES = Object.keys(KINDS)

/** Another number of hooks mounts the component afresh. */
function part(name, label, hooks = 0) {
  const calls = name === 'classic' ? '' : 'React.useRef();'.repeat(hooks)
  return `import React from 'react'\n${KINDS[name](`${calls} return <i>(${name}${label}{children})</i>`)}`
}

const PAGE = '<div id="root"></div><script type="module" src="./main.jsx"></script>'
const MANIFEST = '{ "dependencies": { "react": "*" } }'

const TREE_APP = {
  'package.json': MANIFEST,
  'index.html': PAGE,
  'main.jsx': `import { Suspense, lazy as later } from 'react'
    import { createRoot } from 'react-dom/client'
    ${NAMES.map(name => (name === 'lazy' ? `const lazy = later(() => import('./lazy'))` : `import ${name} from './${name}'`)).join('\n')}
    const parts = { ${NAMES} }
    const draw = nodes => nodes.map(([name, children], key) => { const Part = parts[name]; return <Part key={key}>{draw(children)}</Part> })
    const roots = [0, 1].map(() => createRoot(document.getElementById('root').appendChild(document.createElement('p'))))
    window.show = (at, nodes) => roots[at].render(<Suspense fallback="loading">{draw(nodes)}</Suspense>)`,
  ...Object.fromEntries(NAMES.map(name => [`${name}.jsx`, part(name, 0)])),
}

const readsAs = (app, text) =>
  app.page.waitForFunction(text => document.getElementById('root').textContent === text, text)

t.test('whatever has mounted and unmounted, an edit reaches every instance', async t => {
  const app = await openApp(t, TREE_APP)
  const name = fc.constantFrom(...NAMES)
  const forest = depth => (depth ? fc.array(fc.tuple(name, forest(depth - 1)), { maxLength: 3 }) : fc.constant([]))
  const step = fc.tuple(fc.nat(1), forest(3), name, fc.nat(1))
  const labels = Object.fromEntries(NAMES.map(name => [name, 0]))
  const shown = [[], []]
  const textOf = nodes => nodes.map(([name, children]) => `(${name}${labels[name]}${textOf(children)})`).join('')

  for (const [root, nodes, edited, hooks] of fc.sample(step, { seed: 3, numRuns: 60 })) {
    shown[root] = nodes
    await app.page.evaluate(([root, nodes]) => window.show(root, nodes), [root, nodes])
    await readsAs(app, textOf(shown.flat()))
    app.write(`${edited}.jsx`, part(edited, ++labels[edited], hooks))
    await readsAs(app, textOf(shown.flat()))
  }
  t.same([app.reloads, app.errors], [0, []])
})

t.test('an edit does not make React look at the components of other branches', async t => {
  const app = await openApp(t, TREE_APP)
  await app.page.evaluate(`show(0, [['memo', [['forwarded', []]]], ['plain', []]])`)
  await readsAs(app, '(memo0(forwarded0))(plain0)')
  await app.page.evaluate(() => {
    const element = document.querySelector('i i')
    const fiber = element[Object.keys(element).find(key => key.startsWith('__reactFiber'))]
    const { tag } = fiber
    window.looks = 0
    Object.defineProperty(fiber, 'tag', { get: () => (window.looks++, tag) })
  })
  app.write('plain.jsx', part('plain', 1))
  await readsAs(app, '(memo0(forwarded0))(plain1)')
  t.equal(await app.page.evaluate('looks'), 0)
})

t.test('an error boundary tries again after the fix', async t => {
  const inner = body => `export default function Inner() { ${body} }`
  const app = await openApp(t, {
    'package.json': MANIFEST,
    'index.html': PAGE,
    'main.jsx': `import { createRoot } from 'react-dom/client'
      import { Guard } from './Guard'
      import Inner from './Inner'
      createRoot(document.getElementById('root')).render(<Guard><Inner /></Guard>)`,
    'Guard.jsx': `import { Component } from 'react'
      export class Guard extends Component {
        state = {}
        static getDerivedStateFromError = () => ({ hasFailed: true })
        render() { return this.state.hasFailed ? 'caught' : this.props.children }
      }`,
    'Inner.jsx': inner('return "one"'),
  })
  await readsAs(app, 'one')
  app.write('Inner.jsx', inner('throw new Error("in render")'))
  await readsAs(app, 'caught')
  app.write('Inner.jsx', inner('return "two"'))
  await readsAs(app, 'two')
  t.equal(app.reloads, 0)
})
