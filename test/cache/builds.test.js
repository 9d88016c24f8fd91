import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { runCli } from '../support/cli.js'
import { createProject } from '../support/project.js'

const ROUTES = ['a', 'b', 'c']
const route = (name, word) => `import { mark } from './mark'\nimport look from './${name}.module.css'
export default mark(look.part + '${word}${name.repeat(30_000)}')`
/** Together they make the page's script long enough to be minified in slices. */
const LARGE = ['first', 'second', 'third']
const large = (name, word) => `import { mark } from './mark'\nconsole.log(mark('${word}${name.repeat(52_000)}'))`
const FILES = {
  'index.html': '<script type="module" src="/main.ts"></script>',
  'tsconfig.json': '{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["./*"] } } }',
  ...Object.fromEntries(LARGE.map(name => [`${name}.ts`, large(name, '')])),
  'main.ts': `import { mark } from '@/mark'\n${LARGE.map(name => `import './${name}'\n`).join('')}console.log(mark(import.meta.env.PUBLIC_WORD), ${ROUTES.map(name => `import('./${name}')`)})`,
  'mark.ts': 'export const mark = (text: string) => text + location.hash',
  ...Object.fromEntries(
    ROUTES.flatMap(name => [
      [`${name}.ts`, route(name, '')],
      [`${name}.module.css`, '.part { top: 0 }'],
    ]),
  ),
}

const READS_WORD = `import { readFileSync } from 'node:fs'
const append = ({ contents }) => ({ contents: contents + '\\nconsole.log("' + readFileSync('word.txt') + '")' })
export default { plugins: [{ name: 'word', setup: build => build.onTransform({ filter: /third/, stage: 'compiled' }, append) }] }`

async function build(t, root, ...flags) {
  const { code, output } = await runCli(t, root, ['build', '--sourcemap', ...flags])
  if (code !== 0) throw new Error(output)
  const files = readdirSync(join(root, 'dist'), { recursive: true }).filter(name => name.includes('.'))
  return Object.fromEntries(files.map(name => [name, readFileSync(join(root, 'dist', name), 'utf8')]))
}

const segmentsOf = root =>
  readdirSync(join(root, 'node_modules/.cache/devsrv'), { recursive: true }).filter(name => name.endsWith('.segment'))

t.test('after any edits, a warm build gives the bytes of a cold one', async t => {
  const { root, write } = createProject(t, FILES)
  const edits = [
    word => write('a.ts', route('a', word)),
    word => write('second.ts', large('second', word)),
    // One more output gives the others' placeholders new numbers.
    word => {
      write(`lazy/${word}.ts`, `console.log('${word}')`)
      write('first.ts', `${large('first', '')}\nimport('./lazy/${word}')`)
    },
    word => write('mark.tsx', `export const mark = (text: string) => '${word}' + text`),
    word => write('b.module.css', `.part { --word: ${word} }`),
    word => write('.env', `PUBLIC_WORD=${word}`),
    word => write('mark.ts', `export const mark = (text: string) => text + '${word}'`),
    // A plugin's input that no key covers.
    word => {
      write('word.txt', word)
      write('devsrv.config.js', READS_WORD)
    },
    word => write('word.txt', word + word),
    word =>
      write(
        'devsrv.config.js',
        `const word = '${word}'\nexport default { cssModules: { localName: name => word + name } }`,
      ),
  ]
  await build(t, root)
  const words = fc.sample(fc.constantFrom('x', 'y', 'z'), { seed: 5, numRuns: edits.length + 3 })
  const order = [...edits.keys(), ...fc.sample(fc.nat(edits.length - 1), { seed: 5, numRuns: 3 })]
  for (const [turn, index] of order.entries()) {
    const word = words[turn]
    edits[index](word)
    t.same(await build(t, root), await build(t, root, '--no-cache'))
  }
})

t.test('a cache that is restored at another path still hits', async t => {
  const [first, second] = [createProject(t, FILES), createProject(t, FILES, { name: 'elsewhere' })]
  const built = await build(t, first.root)
  cpSync(first.path('node_modules'), second.path('node_modules'), { recursive: true })
  t.same(await build(t, second.root), built)
  t.same(segmentsOf(second.root), segmentsOf(first.root), 'nothing had to be made and stored')
  rmSync(second.path('node_modules'), { recursive: true })
  await build(t, second.root)
  t.ok(segmentsOf(second.root).length > 0, 'as it has without the cache')
})

t.test('an edit to one route leaves the names of the others', async t => {
  const { root, write } = createProject(t, FILES)
  const before = await build(t, root)
  write('a.ts', route('a', 'new'))
  const renamed = Object.keys(await build(t, root)).filter(name => name.endsWith('.js') && !(name in before))
  t.same(
    renamed.map(name => /(\w+)-/.exec(name)[1]),
    ['a', 'main'],
  )
})
