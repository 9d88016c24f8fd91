import { existsSync, readdirSync } from 'node:fs'
import t from 'tap'
import { shows, pageWith } from '../server/support.js'
import { COMMANDS, openApp } from '../support/app.js'
import { runCli, spawnCli } from '../support/cli.js'
import { createProject } from '../support/project.js'

const config = options => ({ 'devsrv.config.js': `export default ${JSON.stringify(options)}` })
const LAZY = {
  'index.html': pageWith('<style>p { top: 0 }</style>'),
  'src/main.js': `import('./lazy.js').then(lazy => lazy.default, () => 'refused').then(word => (out.textContent = word))`,
  'src/lazy.js': `import './lazy.css'\nimport.meta.hot?.accept(next => (out.textContent = next.default))\nexport default 'one'`,
  'src/lazy.css': 'p { color: red }',
}
const outputOf = (app, pattern) =>
  `dist/assets/${readdirSync(app.path('dist/assets')).find(name => pattern.test(name))}`

for (const command of COMMANDS) {
  t.test(`a strict policy is not violated under ${command}`, async t => {
    const headers = {
      'content-security-policy': `default-src 'self'; script-src 'nonce-abc' 'strict-dynamic'; style-src 'nonce-abc'`,
    }
    const watch = `addEventListener('securitypolicyviolation', event => console.error(event.violatedDirective))\n`
    const app = await openApp(
      t,
      { ...LAZY, 'src/main.js': watch + LAZY['src/main.js'], ...config({ nonce: 'abc', headers }) },
      { command },
    )
    await shows(app.page, 'one')
    if (command === 'start') {
      app.edit('src/lazy.js', text => text.replace('one', 'two'))
      await shows(app.page, 'two')
    }
    t.equal(await app.page.$eval('#out', out => getComputedStyle(out).color), 'rgb(255, 0, 0)')
    t.same(app.errors, [])
  })
}

t.test('with integrity, a lazy file that was changed is refused', async t => {
  const app = await openApp(
    t,
    { ...LAZY, ...config({ integrity: true }) },
    { command: 'build', args: ['--base=/shop/'], previewArgs: [] },
  )
  t.match(app.url, /\/shop\/$/, 'preview takes the base from the build')
  await shows(app.page, 'one')
  t.match(await app.page.getAttribute('script', 'integrity'), /^sha384-/)
  for (const pattern of [/^lazy.*\.js$/, /^lazy.*\.css$/]) {
    await app.context.route(
      url => pattern.test(url.pathname.split('/').pop()),
      async route => {
        const response = await route.fetch()
        await route.fulfill({ response, body: `${await response.text()} ` })
      },
      { times: 1 },
    )
    await app.page.reload()
    await shows(app.page, 'refused')
  }
})

t.test('browserslist sets the targets, and polyfills fill their gaps', async t => {
  const files = {
    'index.html': pageWith('<script>delete Array.prototype.toSorted</script>'),
    '.browserslistrc': 'chrome 70',
    'src/main.js': `out.textContent = window.none?.a ?? [2, 1].toSorted().join()`,
    ...config({ polyfills: true }),
  }
  for (const command of COMMANDS) {
    const app = await openApp(t, files, { command, packages: 'ecosystem' })
    await shows(app.page, '1,2')
    if (command === 'build') t.notMatch(app.read(outputOf(app, /\.js$/)), /\?\.a|\?\?/)
  }
})

t.test('licences, debug ids, a budget and an emptied folder', async t => {
  const project = createProject(t, {
    'index.html': pageWith(),
    'src/main.js': `import small from 'small'\nout.textContent = small()`,
    'node_modules/small/package.json': '{ "name": "small", "version": "1.2.3", "license": "ISC" }',
    'node_modules/small/LICENSE': 'Use it kindly.',
    'node_modules/small/index.js': 'export default () => Date.now()',
    'dist/old/file.txt': '',
    'dist/.git/HEAD': '',
    ...config({ licenses: true, debugIds: true, sourcemap: true, emptyOutdir: true, budget: { '**/*.js': 2000 } }),
  })
  t.match(await runCli(t, project.root, ['build']), { code: 0 })
  t.equal(project.read('dist/licenses.md'), '# Licenses\n\n## small - 1.2.3 (ISC)\n\nUse it kindly.\n')
  const script = outputOf(project, /\.js$/)
  t.equal(JSON.parse(project.read(`${script}.map`)).debugId, /debugId=([\da-f-]{36})$/m.exec(project.read(script))[1])
  t.same(
    ['dist/old', 'dist/.git/HEAD'].map(path => existsSync(project.path(path))),
    [false, true],
  )

  project.edit(
    'src/main.js',
    text => `${text}\nimport { debounce, template } from 'lodash-es'\nconsole.log(debounce, template)`,
  )
  t.match(await runCli(t, project.root, ['build']), {
    code: 1,
    output: /over its budget of 2\.0 kB[^]*Grown since.*lodash-es \+/,
  })
  t.ok(existsSync(project.path(script)), 'the earlier build stays')
})

t.test('build --watch follows the config and the env files', async t => {
  const project = createProject(t, { 'index.html': '<p>%PUBLIC_A%</p>', '.env': 'PUBLIC_A=one', ...config({}) })
  const terminal = spawnCli(t, project.root, ['build', '--watch'])
  await terminal.waitFor('build finished')
  project.save('.env', 'PUBLIC_A=two')
  await terminal.waitFor('build finished')
  t.match(project.read('dist/index.html'), 'two')
  project.save('devsrv.config.js', `export default { outdir: 'out' }`)
  await terminal.waitFor('build finished')
  t.match(project.read('out/index.html'), 'two')
})
