import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { runCli } from '../support/cli.js'
import { createProject } from '../support/project.js'

const ROUTES = ['a', 'b', 'c']
const route = (name, word) => `import { mark } from './mark'\nimport look from './${name}.module.css'
export default mark(look.part + '${word}${name.repeat(30_000)}')`
const FILES = {
  'index.html': '<script type="module" src="/main.ts"></script>',
  'main.ts': `import { mark } from './mark'\nconsole.log(mark(import.meta.env.PUBLIC_WORD), ${ROUTES.map(name => `import('./${name}')`)})`,
  'mark.ts': 'export const mark = (text: string) => text + location.hash',
  ...Object.fromEntries(
    ROUTES.flatMap(name => [
      [`${name}.ts`, route(name, '')],
      [`${name}.module.css`, '.part { top: 0 }'],
    ]),
  ),
}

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
    word => write('b.module.css', `.part { --word: ${word} }`),
    word => write('.env', `PUBLIC_WORD=${word}`),
    word => write('mark.ts', `export const mark = (text: string) => text + '${word}'`),
    word =>
      write(
        'devsrv.config.js',
        `const word = '${word}'\nexport default { cssModules: { localName: name => word + name } }`,
      ),
  ]
  await build(t, root)
  for (const [index, word] of fc.sample(fc.tuple(fc.nat(edits.length - 1), fc.constantFrom('x', 'y', 'z')), {
    seed: 5,
    numRuns: 8,
  })) {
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
