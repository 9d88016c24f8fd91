import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import fc from 'fast-check'
import t from 'tap'
import { start } from '../../dist/server/index.js'
import { WORD_APP, word } from '../server/support.js'
import { openPage } from '../support/browser.js'
import { createProject } from '../support/project.js'
import { SAVES } from './operations.js'

// SEED and RUNS explore further than the default does.
const seed = Number(process.env.SEED ?? 5)
const numRuns = Number(process.env.RUNS ?? 3)

const LEAVES = ['src/a/one.js', 'src/a/deep/two.js', 'src/b/three.js', '../linked/index.js']
const SPECIFIERS = [
  './a/one',
  './a/deep/two.js',
  './b/three.js',
  './b/Three.js',
  './c/one',
  'linked',
  'installed',
  'alias',
]

const importing = specifiers =>
  `${specifiers.map((specifier, n) => `import v${n} from '${specifier}'\n`).join('')}
export default ['words', import.meta.env.PUBLIC_WORD, ${specifiers.map((_, n) => `v${n}`)}].join()`

const tsconfig = file => JSON.stringify({ compilerOptions: { paths: { alias: [`./${file}`] } } })

const FILES = {
  ...WORD_APP,
  ...Object.fromEntries(LEAVES.map(file => [file, word(file)])),
  'src/word.js': importing(['./a/one', './a/deep/two.js', './b/three.js', 'linked', 'alias']),
  '../linked/package.json': '{}',
  'tsconfig.json': tsconfig(LEAVES[0]),
}

function toggle(project, first, second) {
  const isThere = path =>
    existsSync(project.path(`${path}/..`)) && readdirSync(project.path(`${path}/..`)).includes(path.split('/').at(-1))
  const [from, to] = isThere(first) ? [first, second] : [second, first]
  if (!isThere(from)) return
  if (isThere(to)) project.remove(to)
  renameSync(project.path(from), project.path(to))
}

const leaf = fc.constantFrom(...LEAVES)

/** Each is the kinds of its arguments, then what it does. `value` is a word that no step before has used. */
const OPERATIONS = {
  save: [
    [leaf, fc.constantFrom(...Object.keys(SAVES))],
    (project, value, file, how) =>
      existsSync(project.path(file)) ? SAVES[how](project.path(file), word(value)) : project.write(file, word(value)),
  ],
  break: [[leaf], (project, _value, file) => project.write(file, 'export default (')],
  delete: [
    [fc.constantFrom(...LEAVES, 'src/a', 'src/b', 'node_modules/installed', '.env')],
    (project, _value, path) => rmSync(project.path(path), { recursive: true, force: true }),
  ],
  shadow: [[], (project, value) => project.write('src/a/one.ts', word(value))],
  renameFolder: [[], project => toggle(project, 'src/a', 'src/c')],
  changeCase: [[], project => toggle(project, 'src/b/three.js', 'src/b/Three.js')],
  import: [
    [fc.subarray(SPECIFIERS, { maxLength: 3 })],
    (project, _value, specifiers) => project.write('src/word.js', importing(specifiers)),
  ],
  switchBranch: [
    [],
    (project, value) => {
      for (const folder of ['src/a', 'src/b']) rmSync(project.path(folder), { recursive: true, force: true })
      for (const file of LEAVES) project.write(file, word(value + file))
      project.write('src/word.js', FILES['src/word.js'])
    },
  ],
  install: [
    [],
    (project, value) => {
      rmSync(project.path('node_modules/installed'), { recursive: true, force: true })
      project.write('node_modules/installed/package.json', `{ "main": "lib/${value}.js" }`)
      project.write(`node_modules/installed/lib/${value}.js`, word(value))
      project.write('node_modules/.package-lock.json', value)
    },
  ],
  tsconfig: [[leaf], (project, _value, file) => project.write('tsconfig.json', tsconfig(file))],
  env: [[], (project, value) => project.write('.env', `PUBLIC_WORD=${value}`)],
}

const WEIGHTS = { save: 5, switchBranch: 4, import: 2 }
const step = fc.oneof(
  ...Object.entries(OPERATIONS).map(([name, [kinds]]) => ({
    arbitrary: fc.tuple(fc.constant(name), ...kinds),
    weight: WEIGHTS[name] ?? 1,
  })),
)

/** Runs in a page: the places of its errors if it has any, else its text. With `expected`, whether that is it. */
function look(expected) {
  const errors = document.querySelector('devsrv-overlay')?.shadowRoot.querySelectorAll('.file')
  const seen = errors
    ? `errors at ${[...errors].map(link => link.textContent).sort()}`
    : document.querySelector('#out')?.textContent
  return expected ? seen === expected : seen
}

t.test('after each of a random run of edits, the page shows what a fresh start would', async t => {
  const { context } = await openPage(t)
  const startOn = ({ root }) => start({ root, port: 0, logLevel: 'silent' })

  async function freshView(project) {
    const server = await startOn(project)
    // A page is never used twice: a reload that its last server began would interrupt the next visit.
    const freshPage = await context.newPage()
    try {
      await freshPage.goto(server.url)
      return await (await freshPage.waitForFunction(look, undefined, { polling: 10 })).jsonValue()
    } finally {
      await freshPage.close()
      await server.close()
    }
  }

  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 8 }), async steps => {
    const project = createProject(t, FILES)
    mkdirSync(project.path('node_modules'))
    symlinkSync(project.path('../linked'), project.path('node_modules/linked'), 'junction')
    const server = await startOn(project)
    const page = await context.newPage()
    try {
      await page.goto(server.url)
      for (const [index, [name, ...args]] of steps.entries()) {
        await OPERATIONS[name][1](project, `step${index}`, ...args)
        const expected = await freshView(project)
        await page.waitForFunction(look, expected, { polling: 10 }).catch(async () => {
          throw new Error(`After step ${index} the page shows "${await page.evaluate(look)}", not "${expected}"`)
        })
      }
    } finally {
      await page.close()
      await server.close()
    }
  })
  await fc.assert(property, { seed, numRuns, endOnFailure: true, includeErrorInReport: true })
  t.pass()
})
