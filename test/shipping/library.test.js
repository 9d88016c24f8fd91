import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { runInNewContext } from 'node:vm'
import t from 'tap'
import { pageWith, shows } from '../server/support.js'
import { openProject } from '../support/app.js'
import { runCli } from '../support/cli.js'
import { checkout, createProject } from '../support/project.js'

const ecosystem = join(checkout, 'test/ecosystem')
const tool = name => import(pathToFileURL(createRequire(join(ecosystem, 'index.js')).resolve(name)))
const both = name => ({
  import: { types: `./dist/${name}.d.ts`, default: `./dist/${name}.js` },
  require: { types: `./dist/${name}.d.cts`, default: `./dist/${name}.cjs` },
})
const manifest = fields => ({
  'package.json': JSON.stringify({ name: 'kit', version: '1.0.0', type: 'module', files: ['dist'], ...fields }),
})

async function pack(t, files) {
  const project = createProject(t, files, { packages: 'ecosystem' })
  const { code, output } = await runCli(t, project.root, ['build', '--lib'])
  t.equal(code, 0, output)
  execFileSync('npm', ['pack', '--silent', '--ignore-scripts'], { cwd: project.root })
  return { ...project, tarball: project.path('kit-1.0.0.tgz') }
}

function install(t, { tarball }, files) {
  const project = createProject(t, files, { packages: 'ecosystem' })
  mkdirSync(project.path('node_modules/kit'))
  execFileSync('tar', ['-xzf', tarball, '--strip-components=1', '-C', project.path('node_modules/kit')])
  return project
}

for (const [how, type] of [
  ['oxc', ': number'],
  ['TypeScript', ''],
]) {
  t.test(`a package for both kinds of module, declared by ${how}`, async t => {
    const kit = await pack(t, {
      ...manifest({ exports: { '.': both('index'), './extra': both('extra') }, peerDependencies: { preact: '*' } }),
      'src/index.ts': `import { h } from 'preact'\nexport * from './count'\nexport { Button } from './button'
        export const peer: unknown = h\nexport const mode = (): unknown => process.env.NODE_ENV`,
      'src/extra.ts': `export { next as again } from './count'`,
      'src/count.ts': `import type { Step } from './step'\nlet count = 0\nexport function next(step: Step = 1)${type} { return (count += step) }`,
      'src/step.ts': 'export type Step = 1 | 2',
      'src/button.ts': `'use client'\nexport const Button = (): string => 'button'`,
    })
    t.match(kit.read('dist/button.js'), /^["']use client["']/)
    const use = `console.log(kit.next(), extra.again(), kit.mode(), kit.peer === preact.h, kit.Button())`
    const names = { kit: 'kit', extra: 'kit/extra', preact: 'preact' }
    const user = install(t, kit, {
      'a.mjs':
        Object.entries(names)
          .map(([name, path]) => `import * as ${name} from '${path}';`)
          .join('') + use,
      'a.cjs':
        Object.entries(names)
          .map(([name, path]) => `const ${name} = require('${path}');`)
          .join('') + use,
    })
    for (const command of ['a.mjs', 'a.cjs'])
      t.equal((await runCli(t, user.root, [], { command, env: { NODE_ENV: 'mine' } })).output, '1 2 mine true button\n')

    const { messages } = await (await tool('publint')).publint({ pkgDir: kit.root, level: 'warning' })
    t.same(messages, [])
    const types = await tool('@arethetypeswrong/core')
    const { problems } = await types.checkPackage(types.createPackageFromTarballData(readFileSync(kit.tarball)))
    t.same(
      problems.filter(({ resolutionKind }) => resolutionKind !== 'node10'),
      [],
    )
  })
}

t.test('with a file for each module, unused parts and their CSS shake out of an app', async t => {
  const part = name => ({
    [`src/${name}.ts`]: `import look from './${name}.module.scss'\nexport const ${name} = (): string => look.part + ' ${name}-text'`,
    [`src/${name}.module.scss`]: `$name: ${name}-rule; .part { --name: #{$name} }`,
  })
  const kit = await pack(t, {
    ...manifest({ exports: './dist/index.js', sideEffects: ['*.css'] }),
    'devsrv.config.js': 'export default { lib: { preserveModules: true } }',
    'src/index.ts': `export * from './wanted'\nexport * from './spare'`,
    ...part('wanted'),
    ...part('spare'),
  })
  const user = install(t, kit, {
    'index.html': pageWith(),
    'src/main.js': `import { wanted } from 'kit'\nout.className = wanted()\nout.textContent = getComputedStyle(out).getPropertyValue('--name')`,
  })
  const shipped = () =>
    readdirSync(user.path('dist/assets'))
      .map(name => user.read(`dist/assets/${name}`))
      .join()
  await shows((await openProject(t, user, { command: 'build' })).page, 'wanted-rule')
  t.notMatch(shipped(), 'spare')
  t.match(await runCli(t, user.root, ['build'], { command: join(ecosystem, 'node_modules/vite/bin/vite.js') }), {
    code: 0,
  })
  t.same([/wanted-rule/.test(shipped()), /spare/.test(shipped())], [true, false])
})

t.test('UMD works as a global, and under require', async t => {
  const kit = await pack(t, {
    ...manifest({ dependencies: { 'some-peer': '*' } }),
    'devsrv.config.js': `export default { sourcemap: true, lib: { entry: 'main.js', formats: ['umd'], name: 'My.Kit', globals: { 'some-peer': 'Peer' } } }`,
    'main.js': `import { two } from 'some-peer'\nexport const four = two * 2`,
  })
  const [page, module] = [{ Peer: { two: 2 } }, { exports: {} }]
  runInNewContext(kit.read('dist/kit.umd.cjs'), page)
  runInNewContext(kit.read('dist/kit.umd.cjs'), { module, exports: module.exports, require: () => ({ two: 3 }) })
  t.same([page.My.Kit.four, module.exports.four], [4, 6])
  t.same(JSON.parse(kit.read('dist/kit.umd.cjs.map')).sources, ['../main.js'])
})
