import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import t from 'tap'
import { runCli } from '../support/cli.js'
import { createProject } from '../support/project.js'

const FOLDER = 'home/devsrv/code'
const EXPECTED = { code: 0, output: 'const answer = 42;\n' }

function setUp(t, files) {
  const project = createProject(t, { 'main.ts': 'const answer: number = 42', ...files })
  return {
    project,
    stored: () => readdirSync(project.path(FOLDER)).map(name => project.path(`${FOLDER}/${name}`)),
    run: env => runCli(t, project.root, ['main.ts'], { env: { XDG_CACHE_HOME: project.path('home'), ...env } }),
  }
}

t.test('the command keeps its compiled code where only the user can reach it', async t => {
  const { project, stored, run } = setUp(t)
  t.same(await run(), EXPECTED)
  t.ok(stored().length > 0)
  if (process.platform !== 'win32') t.equal(statSync(project.path(FOLDER)).mode & 0o777, 0o700)
  t.same(await run(), EXPECTED)
})

for (const [name, damage] of Object.entries({
  emptied: bytes => bytes.subarray(0, 0),
  'cut short': bytes => bytes.subarray(0, bytes.length >> 1),
  scrambled: bytes => bytes.fill(0xa5, bytes.length >> 2, bytes.length >> 1),
})) {
  t.test(`code that was ${name} is not run, and is replaced`, async t => {
    const { stored, run } = setUp(t)
    await run()
    const damaged = stored().map(path => [path, damage(readFileSync(path))])
    for (const [path, bytes] of damaged) writeFileSync(path, bytes)
    t.same(await run(), EXPECTED)
    t.ok(damaged.every(([path, bytes]) => !readFileSync(path).equals(bytes)))
  })
}

t.test('a folder that cannot be written is no error', async t => {
  t.same(await setUp(t, { home: 'a file where the folder should be' }).run(), EXPECTED)
})

t.test('NODE_DISABLE_COMPILE_CACHE turns it off', async t => {
  const { project, run } = setUp(t)
  t.same(await run({ NODE_DISABLE_COMPILE_CACHE: '1' }), EXPECTED)
  t.notOk(existsSync(project.path('home')))
})

t.test('the code of old installs goes', async t => {
  const old = Array.from({ length: 60 }, (_, at) => [`${FOLDER}/old-${at}`, 'code'])
  const { stored, run } = setUp(t, Object.fromEntries(old))
  for (const path of stored()) utimesSync(path, 0, 0)
  await run()
  t.equal(stored().length, 40)
  t.ok(stored().some(path => !path.includes('old-')))
})
