import { exec } from 'node:child_process'
import { cpSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { openPage } from '../support/browser.js'
import { serveCli, userEnvironment } from '../support/cli.js'
import { checkout, createProject } from '../support/project.js'

// Installing from git installs the development dependencies too, to build the package.
const timeout = 800_000
t.setTimeout(timeout)

const readJson = path => JSON.parse(readFileSync(path, 'utf8'))
const LOCK = readJson(join(checkout, 'package-lock.json'))
const LOCKED = Object.entries(LOCK.packages).filter(([path, { dev }]) => path !== '' && !dev)

const APP = {
  // npm keeps a locked version that fits, so what the registry has published since plays no part.
  'package-lock.json': JSON.stringify({ lockfileVersion: 3, packages: { '': {}, ...Object.fromEntries(LOCKED) } }),
  'package.json': '{ "private": true, "type": "module" }',
  'devsrv.config.ts': `import { defineConfig } from 'devsrv'
    export default defineConfig({ define: { WORD: JSON.stringify('installed' as string) } })`,
  'index.html': '<script type="module" src="/main.ts"></script>',
  'main.ts': 'declare const WORD: string\ndocument.body.textContent = `It is ${WORD}`',
}

const run = (command, cwd) => promisify(exec)(command, { cwd, env: userEnvironment() })

/** The package's files as a fresh clone has them, with any changes that are not committed yet. */
function copySources(t) {
  const { root } = createProject(t, {}, { packages: false })
  const filter = path => !/^(\.git|\.tap|node_modules|dist|bench|playground|test)$/.test(relative(checkout, path))
  cpSync(checkout, root, { recursive: true, filter })
  return root
}

async function checkInstalled(t, source) {
  const app = createProject(t, APP, { packages: false })
  await run(`npm install --prefer-offline --no-audit --no-fund "${source}"`, app.root)
  t.match((await run('npx --no -- devsrv --version', app.root)).stdout, /^\d+\.\d+\.\d+/)
  t.ok(existsSync(app.path('node_modules/devsrv/dist/server/index.d.ts')), 'it has its declarations')
  const strays = Object.entries(readJson(app.path('package-lock.json')).packages).filter(
    ([path, { version }]) => version !== LOCK.packages[path]?.version,
  )
  t.same(strays.map(([path]) => path).filter(Boolean), ['node_modules/devsrv'], 'all else is at its locked version')

  const command = app.path('node_modules/devsrv/dist/cli/bin.js')
  const { url } = await serveCli(t, app.root, ['start'], { command })
  const { page, errors } = await openPage(t)
  await page.goto(url)
  await page.getByText('It is installed').waitFor()
  app.edit('main.ts', text => text.replace('It is', 'Still'))
  await page.getByText('Still installed').waitFor()
  t.same(errors, [])
}

t.test('installed from npm pack, it runs devsrv start', { timeout }, async t => {
  const { root } = createProject(t, {}, { packages: false })
  // Before version 11, npm runs `prepare` in spite of --ignore-scripts, and would rebuild the `dist` of other tests.
  const copy = copySources(t)
  cpSync(join(checkout, 'dist'), join(copy, 'dist'), { recursive: true })
  const { scripts: _scripts, ...manifest } = readJson(join(copy, 'package.json'))
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest))
  await run(`npm pack --pack-destination "${root}"`, copy)
  await checkInstalled(t, join(root, readdirSync(root)[0]))
})

t.test('installed from a git URL, it runs devsrv start', { timeout }, async t => {
  const root = copySources(t)
  const git = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false'
  await run(`git init --quiet && git add --all && ${git} commit --quiet --no-verify --message sources`, root)
  await checkInstalled(t, `git+${pathToFileURL(root)}`)
})
