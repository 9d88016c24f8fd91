import fc from 'fast-check'
import t from 'tap'
import { build, isFailure } from '../../dist/server/index.js'
import { assets, html, styles } from '../../dist/plugins/index.js'
import { createProject } from '../support/project.js'

const FILES = {
  'index.html':
    '<!doctype html><link rel=stylesheet href=a.css><img srcset="a.svg 2x"><style>p{top:0}</style><script type=module src=a.tsx></script>',
  'a.css':
    '@import "b.module.css" layer(x); p { background: url(a.svg); &:hover { --a: { b } } } @media (1px < width) { a { top: 0 } }',
  'b.module.css':
    '@value v: 1px; .a { composes: b; top: v } :global(.c) .b { animation: k } @keyframes k { to { top: 0 } }',
  'a.tsx':
    "import j from './a.json'\nimport m from './b.module.css'\nenum E { A }\nexport default class<T> { #a = `${j.a}${/a/.source}`; f = () => <p {...m}>{E.A}</p> }",
  'a.json': '{ "a": [1e3, "\\u00e9", null] }',
  'a.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] }, "jsx": "react" } }',
  'package.json':
    '{ "name": "a", "browser": { "./b.js": false }, "imports": { "#a": "./a.json" }, "sideEffects": ["*.css"] }',
}

t.test('a damaged file gives a build or a clear error, never a crash', async t => {
  const project = createProject(t, FILES)
  const damage = fc.tuple(
    fc.constantFrom(...Object.keys(FILES)),
    fc.nat(),
    fc.nat(12),
    fc.constantFrom('', '\0', '\ufeff', '\\', '{', ')', '"', '`${', '/*', '<', '%', 'null', '\u2028', '😀'),
  )
  for (const [name, at, length, text] of fc.sample(damage, { seed: 11, numRuns: 300 })) {
    const start = at % FILES[name].length
    const damaged = FILES[name].slice(0, start) + text + FILES[name].slice(start + length)
    project.write(name, damaged)
    const options = {
      absWorkingDir: project.root,
      entryPoints: ['index.html'],
      bundle: true,
      format: 'esm',
      outdir: 'out',
      write: false,
      minify: true,
    }
    const { errors } = await build({ ...options, logLevel: 'silent', plugins: [html(), styles(), assets()] }).catch(
      error => (isFailure(error) ? error : Promise.reject(error)),
    )
    const crashes = errors.filter(({ id }) => id === 'internal-error' || id === 'plugin-threw')
    if (crashes.length > 0) t.fail(`${name}: ${JSON.stringify(damaged)}: ${crashes[0].text}`)
    project.write(name, FILES[name])
  }
  t.pass()
})
