// Checks that what `npm create vite` and Create React App write runs as it is, under `start` and after `build`.
//
//   node scripts/check-templates.mjs [--dir=FOLDER] [--screenshots=FOLDER] [--only=start|build] [TEMPLATE…]
//
// The projects are installed in `--dir`, outside the repository, and used again by the next run.
import { execSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import t from 'tap'
import { globSync } from 'tinyglobby'
import { COMMANDS, openProject } from '../test/support/app.js'
import { userEnvironment } from '../test/support/cli.js'

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dir: { type: 'string', default: join(tmpdir(), 'templates') },
    screenshots: { type: 'string' },
    only: { type: 'string' },
  },
})

const run = (cwd, command) => execSync(command, { cwd, env: userEnvironment(), stdio: 'pipe' })
const install = (root, ...names) => run(root, `npm install --ignore-scripts --no-audit --no-fund ${names.join(' ')}`)

function createVite(root, template, version) {
  run(root, `npm create --yes vite@${version} . -- --template ${template} --no-interactive`)
  install(root)
}

/** What `create-react-app` does, short of installing `react-scripts`, which devsrv takes the place of. */
function createReactApp(root) {
  writeFileSync(join(root, 'package.json'), '{ "private": true }\n')
  install(root, '--no-save', 'cra-template')
  const home = join(root, 'node_modules/cra-template')
  cpSync(join(home, 'template'), root, { recursive: true })
  const { package: fields } = JSON.parse(readFileSync(join(home, 'template.json'), 'utf8'))
  writeFileSync(join(root, 'package.json'), JSON.stringify({ name: 'cra', private: true, ...fields }, null, 2))
  install(root, 'react', 'react-dom')
}

/** Each template's ways to be created: the next is tried when one cannot be installed. */
const fromVite = (template, versions) => versions.map(version => root => createVite(root, template, version))
const FRAMEWORKS = ['vanilla', 'react', 'preact', 'vue', 'svelte', 'solid', 'lit']
const TEMPLATES = {
  ...Object.fromEntries(
    FRAMEWORKS.flatMap(name => [name, `${name}-ts`]).map(name => [name, fromVite(name, ['latest', '8'])]),
  ),
  // The last with Svelte 4, whose compiler and hot updates are unlike those of Svelte 5.
  'svelte4-ts': fromVite('svelte-ts', ['5.4']),
  cra: [createReactApp],
}

function prepare(t, name) {
  const root = resolve(flags.dir, name)
  const marker = join(root, 'node_modules/.checked-template')
  for (const create of TEMPLATES[name]) {
    if (existsSync(marker)) break
    rmSync(root, { recursive: true, force: true })
    mkdirSync(root, { recursive: true })
    try {
      create(root)
      writeFileSync(marker, '')
    } catch (error) {
      t.comment(error.message.split('\n').slice(0, 3).join('\n'))
    }
  }
  if (!existsSync(marker)) throw new Error(`The template "${name}" cannot be installed`)
  return root
}

const sourcesOf = root => globSync('**', { cwd: root, dot: true, ignore: ['node_modules', 'dist', 'build'] }).sort()
const fingerprint = root => sourcesOf(root).map(file => `${file} ${hash('sha1', readFileSync(join(root, file)))}`)

const headingOf = page => page.locator('h1, .App-link').first()

async function checkRendering(t, { page }, screenshot) {
  t.ok(await headingOf(page).innerText(), 'it renders')
  const widths = await page.locator('img').evaluateAll(images => {
    return Promise.all(
      images.map(image =>
        image.decode().then(
          () => image.naturalWidth,
          () => 0,
        ),
      ),
    )
  })
  t.ok(widths.length > 0 && !widths.includes(0), 'its images load')
  const font = await headingOf(page).evaluate(element => getComputedStyle(element).fontFamily)
  t.match(font, /sans-serif/, 'its styles apply')
  if (flags.screenshots) await page.screenshot({ path: resolve(flags.screenshots, screenshot) })
  if ((await page.getByText(/count is 0/i).count()) === 0) return
  await page.getByText(/count is 0/i).click()
  await page.getByText(/count is 1/i).waitFor()
  t.pass('it counts a click')
}

async function checkEdit(t, app, name) {
  const heading = (await headingOf(app.page).textContent()).trim()
  const read = file => readFileSync(join(app.root, file), 'utf8')
  const candidates = sourcesOf(app.root).filter(file => /\.([jt]sx?|vue|svelte|html)$/.test(file))
  // `src/` sorts after `index.html`, whose title may have the same words.
  const file = candidates.findLast(candidate => read(candidate).includes(heading))
  const original = read(file)
  try {
    writeFileSync(join(app.root, file), original.replaceAll(heading, 'An edit shows'))
    await app.page.getByText('An edit shows').waitFor()
    t.pass(`an edit of ${file} shows`)
    if (!/^(vanilla|lit)/.test(name)) t.equal(app.reloads, 0, 'with no reload')
    await app.terminal.stop()
  } finally {
    writeFileSync(join(app.root, file), original)
  }
}

const unknown = positionals.find(name => !Object.hasOwn(TEMPLATES, name))
if (unknown) t.bailout(`There is no template "${unknown}". There are: ${Object.keys(TEMPLATES).join(', ')}`)
t.setTimeout(0)

for (const name of positionals.length > 0 ? positionals : Object.keys(TEMPLATES)) {
  await t.test(name, { timeout: 0 }, async t => {
    const root = prepare(t, name)
    const before = fingerprint(root)
    for (const command of flags.only ? [flags.only] : COMMANDS) {
      await t.test(command, { timeout: 0 }, async t => {
        const app = await openProject(t, { root }, { command })
        await checkRendering(t, app, `${name}-${command}.png`)
        t.same(app.errors, [], 'the console has no error')
        if (command === 'start') await checkEdit(t, app, name)
        t.notMatch(app.terminal.output, /\[ERROR\]/, 'the terminal has no error')
      })
    }
    t.same(fingerprint(root), before, 'its sources are untouched')
  })
}
