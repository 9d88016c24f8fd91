import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import * as helpers from '../../dist/bundler/public.js'
import * as devsrv from '../../dist/server/index.js'
import { checkout, createProject } from '../support/project.js'

const page = readFileSync(join(checkout, 'docs/plugin-helpers.md'), 'utf8')
const entry = JSON.stringify(new URL('../../dist/server/index.js', import.meta.url))

t.test('all that built-in plugins can import is exported and documented', async t => {
  const documented = Array.from(page.matchAll(/^\| (.*?) \|/gm), ([, cell]) => cell.match(/(?<=`)\w+(?=\()/g) ?? [])
  t.same(documented.flat().sort(), Object.keys(helpers).sort())
  t.has({ ...devsrv }, { ...helpers })
})

t.test("the page's example works", async t => {
  const [, imports, body] = /```js\n(import .*)\n([^]*?)```/.exec(page)
  const { root } = createProject(t, {
    'plugin.mjs': `${imports.replace("'devsrv'", entry)}\nexport default { name: 'example', setup(build) {${body}} }`,
    'main.js': 'let a = 1\ndebugger\nconsole.log(a)',
  })
  const plugins = [(await import(join(root, 'plugin.mjs'))).default]
  const options = { absWorkingDir: root, entryPoints: ['main.js'], write: false, logLevel: 'silent', plugins }
  const { warnings, outputFiles } = await devsrv.build(options)
  t.match(warnings, [{ id: 'removed-debugger', location: { line: 2, column: 0, length: 8 } }])
  t.notMatch(outputFiles[0].text, 'debugger')
})
