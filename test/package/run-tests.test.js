import { join } from 'node:path'
import t from 'tap'
import { runCli } from '../support/cli.js'
import { checkout, createProject } from '../support/project.js'

const command = join(checkout, 'scripts/run-tests.js')

t.test('the runner counts assertions, and a crash or an empty file as a failure', async t => {
  const { root } = createProject(t, {
    'test/mixed.test.js': `const t = require('tap')
      t.pass()
      t.test('outer', async t => { t.pass(); t.test('inner', async t => { t.pass(); t.fail('the reason') }) })`,
    'test/crash.test.js': 'console.log("TAP version 14\\nok 1\\n1..1"); process.exitCode = 3',
    'test/empty.test.js': '',
  })
  const { code, output } = await runCli(t, root, ['test'], { command })
  t.equal(code, 1)
  t.match(output, 'the reason')
  t.match(output, /\n4 passed, 3 failed\n$/)
})
