import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import t from 'tap'
import { userEnvironment } from '../support/cli.js'
import { checkout } from '../support/project.js'

t.test("code that is typed for esbuild compiles against devsrv's types", async t => {
  const args = [join(checkout, 'node_modules/typescript/bin/tsc'), '-p', join(checkout, 'test/api/fixtures/types')]
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8', env: userEnvironment() })
  t.equal(stdout, '')
  t.equal(status, 0)
})
