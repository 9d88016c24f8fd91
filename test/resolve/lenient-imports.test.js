import t from 'tap'
import { COMMANDS, openApp } from '../support/app.js'
import { createBuildProject, failureOf } from '../support/bundle.js'

const FILES = {
  'index.html': '<script type=module src=main.ts></script>',
  'node_modules/sheets/package.json': JSON.stringify({
    main: 'index.js',
    peerDependenciesMeta: { zipper: { optional: true } },
  }),
  'node_modules/sheets/index.js': `import { zip } from 'zipper'
    import * as os from 'node:os'
    export { read, native } from './old.js'
    export const pack = () => zip()
    export const home = () => os.homedir()
    export const later = () => import('zipper/fast')`,
  'node_modules/sheets/old.js': `const { promises } = require('fs')
    exports.read = () => promises.readFile('a')
    exports.native = () => require('./build/addon.node')`,
  'on-server.js': `import { join } from 'path'\nexport const at = join('a', 'b')`,
  'kinds.ts': 'export interface Row {}\nexport type Cell = 1\nexport type Book = 2\nexport const rows = 3',
  'book.ts': `import { Book } from './kinds'\nexport default Book`,
  'inner.ts': `import { Cell } from './kinds'\nexport { Cell }\nexport { Row, rows } from './kinds'`,
  'outer.ts': `export * from './inner'\nexport { default as Book } from './book'`,
  'main.ts': `import * as sheets from 'sheets'
    import { rows } from './outer'
    const own = { child: () => import('child_process'), server: () => import('./on-server.js') }
    Object.assign(window, { rows, uses: { ...sheets, ...own } })`,
}

const messagesOf = async () => {
  const use = ([name, run]) =>
    Promise.resolve()
      .then(run)
      .catch(error => [name, error.message])
  return Object.fromEntries(await Promise.all(Object.entries(window.uses).map(use)))
}

for (const command of COMMANDS) {
  t.test(`under ${command}, an app runs until it uses what is missing`, async t => {
    const app = await openApp(t, FILES, { command })
    t.equal(await (await app.page.waitForFunction(() => window.rows)).jsonValue(), 3)
    t.match(await app.page.evaluate(messagesOf), {
      pack: 'Cannot find module "zipper"',
      later: 'Cannot find module "zipper/fast"',
      native: 'Cannot find module "./build/addon.node"',
      home: '"node:os" is built into Node',
      read: '"fs" is built into Node',
      child: '"child_process" is built into Node',
      server: '"path" is built into Node',
    })
    if (command === 'build') return
    await app.terminal.waitFor(/WARNING.*"kinds.ts" has no value named "Row"[^]*inner.ts:3/)
    app.edit('kinds.ts', text => text.replace('rows', 'lines'))
    await app.terminal.waitFor(/ERROR.*"outer.ts" has no export named "rows"[^]*main.ts:2/)
  })
}

const places = messages => messages.map(({ id, location }) => `${id} ${location.file}:${location.line}`).sort()
const options = { entryPoints: ['main.ts'], format: 'esm', write: false }

t.test('each of them gets a warning with its place', async t => {
  const { warnings } = await createBuildProject(t, FILES).build({ ...options, lenientImports: true })
  t.strictSame(places(warnings), [
    'missing-export book.ts:1',
    'missing-export inner.ts:1',
    'missing-export inner.ts:3',
    'node-builtin main.ts:3',
    'node-builtin node_modules/sheets/index.js:2',
    'node-builtin node_modules/sheets/old.js:1',
    'node-builtin on-server.js:1',
    'unresolved-import node_modules/sheets/index.js:1',
    'unresolved-import node_modules/sheets/index.js:6',
    'unresolved-import node_modules/sheets/old.js:3',
  ])
})

t.test('what the app really needs is an error', async t => {
  const project = createBuildProject(t, { ...FILES, 'node_modules/broken/index.js': 'require("gone")' })
  for (const [code, id] of [
    [`import './on-server.js'`, 'node-builtin'],
    [`await import('fs')`, 'node-builtin'],
    [`export const page = () => import('./nowhere')`, 'unresolved-import'],
    [`export const page = () => import('zipper')`, 'unresolved-import'],
    [`import 'broken'`, 'unresolved-import'],
    [`import { Row } from './outer'; console.log(Row)`, 'missing-export'],
    [`import { Book } from './outer'; console.log(Book)`, 'missing-export'],
    [`import { Cell } from './kinds'; console.log(Cell); export default Cell`, 'missing-export'],
  ]) {
    project.write('main.ts', code)
    const { errors } = await failureOf(project.build({ ...options, lenientImports: true }))
    t.strictSame(
      errors.map(error => error.id),
      [id],
      code,
    )
  }
})

t.test("without the option, the rules are esbuild's", async t => {
  const project = createBuildProject(t, FILES)
  t.equal((await failureOf(project.build(options))).errors.length, 7)
  t.match(await project.build({ ...options, entryPoints: ['inner.ts'] }), { warnings: { length: 0 } })
  t.match(await failureOf(project.build({ ...options, entryPoints: ['book.ts'] })), {
    errors: [{ id: 'missing-export' }],
  })
})
