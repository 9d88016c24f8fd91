import t from 'tap'
import { bundleFiles, idsOf, runFiles } from '../compile/support.js'

const config = (compilerOptions, rest) => JSON.stringify({ compilerOptions, ...rest })

t.test('paths work without baseUrl: the longest prefix wins, and each fallback is tried', async t => {
  const paths = { '@/*': ['./missing/*', './src/*'], '@/ui/*': ['./widgets/*'], exact: ['./src/exact.ts'] }
  const files = {
    'main.ts': `import '@/a'; import '@/ui/b'; import 'exact'`,
    'tsconfig.json': config({ paths }),
    'src/a.ts': 'report("a")',
    'src/ui/b.ts': 'report("wrong")',
    'widgets/b.ts': 'report("b")',
    'src/exact.ts': 'report("exact")',
  }
  t.same(await runFiles(t, files), ['a', 'b', 'exact'])
})

t.test('baseUrl of a jsconfig finds files before packages, but not for the packages themselves', async t => {
  const files = {
    'src/main.js': `import 'shared'; import 'p'`,
    'jsconfig.json': config({ baseUrl: 'src' }),
    'src/shared.js': 'report("ours")',
    'node_modules/shared/index.js': 'report("theirs")',
    'node_modules/p/index.js': `import 'shared'`,
  }
  t.same(await runFiles(t, files), ['ours', 'theirs'])
})

t.test('extends takes files, packages and lists, and paths stay relative to the file that set them', async t => {
  const files = {
    'main.tsx': `import '~/a'; import 'here/b'; const h = tag => report(tag); <p />`,
    'tsconfig.json': JSON.stringify({ extends: ['preset', './config/base'] }),
    'config/base.json': config({ paths: { '~/*': ['../lib/*'], 'here/*': ['${configDir}/lib/*'] } }),
    'node_modules/preset/package.json': '{ "tsconfig": "./strict.json" }',
    'node_modules/preset/strict.json': config({ jsxFactory: 'h' }),
    'lib/a.ts': 'report("a")',
    'lib/b.ts': 'report("b")',
  }
  t.same(await runFiles(t, files, { jsxSideEffects: true }), ['a', 'b', 'p'])
})

t.test('a solution-style config hands each file to the reference that includes it', async t => {
  const files = {
    'src/main.ts': `import '@/a'`,
    'tsconfig.json': JSON.stringify({
      files: [],
      references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }],
    }),
    'tsconfig.node.json': config({ paths: { '@/*': ['./tools/*'] } }, { include: ['tools'] }),
    'tsconfig.app.json': config({ paths: { '@/*': ['./src/*'] } }, { include: ['src/**/*'] }),
    'src/a.ts': 'report("app")',
    'tools/a.ts': 'report("tools")',
  }
  t.same(await runFiles(t, files), ['app'])
})

t.test('comments, trailing commas and UTF-16 are read', async t => {
  const text = '\ufeff{ // ours\r\n "compilerOptions": { "paths": { "a": ["./b.ts"], }, }, }'
  for (const saved of [text, Buffer.from(text, 'utf16le')]) {
    t.same(await runFiles(t, { 'main.ts': `import 'a'`, 'b.ts': 'report(1)', 'tsconfig.json': saved }), [1])
  }
})

t.test('faults are placed in the config', async t => {
  const missing = await bundleFiles(t, { 'main.ts': '', 'tsconfig.json': '{\n"extends": "./gone" }' })
  t.match(missing.warnings, [{ id: 'tsconfig.json', location: { file: 'tsconfig.json', line: 2 } }])
  const cycle = await bundleFiles(t, { 'main.ts': '', 'tsconfig.json': '{ "extends": "./tsconfig.json" }' })
  t.same(idsOf(cycle.warnings), ['tsconfig.json'])
  const broken = await bundleFiles(t, { 'main.ts': '', 'tsconfig.json': '{\n\n"compilerOptions": [ }' })
  t.match(broken.errors, [{ id: 'invalid-json', location: { line: 3 } }])
})

t.test('references are chosen by their patterns, file by file and at any depth', async t => {
  const to = name => ({ paths: { '@/*': [`./${name}/*`] } })
  const files = {
    'main.ts': `import '@/which'; import './tool.config'; import './src/a'; import './src/a.spec'; import './src/plain'`,
    'tool.config.ts': `import '@/which'`,
    'src/a.ts': `import '@/other'`,
    'src/a.spec.ts': `import '@/other'`,
    'src/plain.js': `import '@/last'`,
    'tsconfig.json': JSON.stringify({ files: [], references: [{ path: './tool.json' }, { path: './rest.json' }] }),
    'tool.json': config(to('tools'), { include: ['tool.config.*', '*.setup.ts'] }),
    'rest.json': JSON.stringify({
      files: [],
      references: [{ path: './app.json' }, { path: './spec.json' }, { path: '.' }],
    }),
    'app.json': config(to('app'), { include: ['*.ts', 'src/**/*.ts'], exclude: ['**/*.spec.ts'] }),
    'spec.json': config(to('specs'), { extends: './app.json', exclude: [] }),
    ...Object.fromEntries(
      ['app/which', 'tools/which', 'app/other', 'specs/other', 'app/last'].map(name => [
        `${name}.ts`,
        `report('${name}')`,
      ]),
    ),
  }
  t.same(await runFiles(t, files), ['app/which', 'tools/which', 'app/other', 'specs/other', 'app/last'])
})

t.test('values count in any letter case, and a key in the wrong one is named', async t => {
  const { run, warnings } = await bundleFiles(
    t,
    {
      'main.tsx': 'const h = tag => tag; report(<b />)',
      'tsconfig.json': config({ jsx: 'React', jsxFactory: 'h', target: 'ESNext', baseURL: '.' }),
    },
    { jsx: 'automatic' },
  )
  t.same(run(), ['b'])
  t.match(warnings, [{ text: /"baseURL".*"baseUrl"/, location: { file: 'tsconfig.json' } }])
  t.equal(warnings.length, 1)
})
