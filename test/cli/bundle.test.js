import { spawnSync } from 'node:child_process'
import t from 'tap'
import { exportsOf } from '../support/bundle.js'
import { bin, spawnCli, userEnvironment } from '../support/cli.js'
import { createProject } from '../support/project.js'

function run({ root }, args, input = '', env = {}) {
  const options = { cwd: root, input, encoding: 'utf8', env: userEnvironment(env), timeout: 120_000 }
  return spawnSync(process.execPath, [bin, ...args.split(' ')], options)
}

t.test('stdin goes to stdout', async t => {
  const { status, stdout, stderr } = run(
    createProject(t),
    '--loader=ts --format=cjs --sourcemap --banner=//top',
    'export let n: 1 = 1',
  )
  t.same([status, stderr], [0, ''])
  t.equal(exportsOf(stdout).n, 1)
  t.match(stdout, /^\/\/top\n[^]*sourceMappingURL=data:/)
})

t.test('a bundle ends with its sizes, and its reports are written', async t => {
  const project = createProject(t, {
    'a.js': 'export const v = { x_: require("far") + N }',
    'shelf/far.js': 'module.exports = 1',
  })
  const flags =
    '--bundle --format=cjs --define:N=2 --outdir=out --metafile=meta.json --analyze --mangle-props=_$ --mangle-cache=names.json'
  const { status, stderr } = run(project, `app=a.js ${flags}`, '', { NODE_PATH: project.path('shelf') })
  t.equal(status, 0)
  t.match(stderr, /out\/app\.js +[\d.]+k?b\n\nBuilt in \d+ ms\n[^]*shelf\/far\.js .*%/)
  t.same(exportsOf(project.read('out/app.js')).v, { [JSON.parse(project.read('names.json')).x_]: 3 })
  t.ok(JSON.parse(project.read('meta.json')).outputs['out/app.js'])
})

t.test('errors go to stderr, with exit code 1', async t => {
  const project = createProject(t, { 'a.js': 'let = = 1' })
  t.match(run(project, 'a.js'), {
    status: 1,
    stdout: /^$/,
    stderr: /^✘ \[ERROR\] .*\n\n {4}a\.js:1:\d+:\n[^]*1 error\n$/,
  })
  t.match(run(project, 'a.js --log-level=silent'), { status: 1, stderr: /^$/ })
  t.match(run(project, 'a.js --bundel'), { status: 1, stderr: 'Did you mean "--bundle"?' })
  t.match(run(project, 'a.js --loader=ts'), { status: 1, stderr: '--loader:.js=jsx' })
  t.match(run(project, 'strat'), { status: 1, stderr: 'Did you mean "start"?' })
})

t.test('help fits a screen', async t => {
  const project = createProject(t)
  const lines = run(project, '--help').stdout.trimEnd().split('\n')
  t.ok(lines.length <= 24 && lines.every(line => line.length <= 80))
  t.match(run(project, '--help=all').stdout, '--mangle-cache=FILE')
  t.match(run(project, '--version').stdout, /^\d+\.\d+\.\d+\n$/)
})

t.test('--watch rewrites the metafile too, and stops when stdin closes', async t => {
  const project = createProject(t, { 'a.js': 'f()', 'b.js': 'g()' })
  const terminal = spawnCli(t, project.root, [
    'a.js',
    '--bundle',
    '--outfile=out.js',
    '--metafile=meta.json',
    '--watch',
  ])
  await terminal.waitFor('[watch] build finished')
  project.save('a.js', 'import "./b.js"')
  await terminal.waitFor('[watch] build started (change: "a.js")')
  await terminal.waitFor('[watch] build finished')
  t.ok(JSON.parse(project.read('meta.json')).inputs['b.js'])
  terminal.child.stdin.end()
  t.equal(await terminal.exited, 0)
})

t.test('--serve answers from memory, at the host that it is given', async t => {
  const project = createProject(t, { 'a.js': 'exports.v = 1', 'www/home.html': 'home' })
  const args = ['a.js', '--serve=127.0.0.1:0', '--servedir=www', '--serve-fallback=www/home.html']
  const terminal = spawnCli(t, project.root, args)
  const [url] = await terminal.waitFor(/http:\/\/127\.0\.0\.1:\d+\//)
  t.equal(exportsOf(await (await fetch(`${url}a.js`)).text()).v, 1)
  t.equal(await (await fetch(`${url}no/such`)).text(), 'home')
  await terminal.waitFor('"GET /a.js" 200')
  t.throws(() => project.read('www/a.js'))
})

t.test('a script that uses the API ends by itself', async t => {
  const script = `
    const devsrv = require('devsrv')
    devsrv.transformSync('let a: 1', { loader: 'ts' })
    devsrv.context({ stdin: { contents: 'import "node:fs"' }, bundle: true, platform: 'node', write: false }).then(async context => {
      await Promise.all([context.watch(), context.serve({ host: '127.0.0.1', port: 0 }), context.rebuild()])
      await context.dispose()
      console.log('done')
    })`
  const options = { cwd: new URL('../..', import.meta.url), encoding: 'utf8', env: userEnvironment(), timeout: 120_000 }
  t.match(spawnSync(process.execPath, ['-e', script], options), { status: 0, stdout: 'done' })
})

t.test('--analyze with no entry point is refused, and does not wait for stdin', async t => {
  const terminal = spawnCli(t, createProject(t).root, ['--analyze'])
  t.equal(await terminal.exited, 1)
  t.match(terminal.output, 'Name an entry point')
})

t.test('a build ends by itself after a plugin has run WebAssembly', async t => {
  const project = createProject(t, {
    'index.html': '<script type="module">console.log(ANSWER)</script>',
    // A module that exports `f`, which gives 42.
    'devsrv.config.js': `const bytes = Buffer.from('0061736d010000000105016000017f03020100070501016600000a06010400412a0b', 'hex')
      async function setup({ initialOptions }) {
        const { f } = (await WebAssembly.instantiate(bytes)).instance.exports
        for (let call = 0; call < 1e6; call++) f()
        initialOptions.define.ANSWER = String(f())
      }
      export default { plugins: [{ name: 'wasm', setup }] }`,
  })
  t.match(run(project, 'build'), { status: 0, signal: null })
  t.match(project.read(`dist${/src="([^"]+)"/.exec(project.read('dist/index.html'))[1]}`), '42')
})
