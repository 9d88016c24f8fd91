import { execFile } from 'node:child_process'
import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  watch,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isDeepStrictEqual, promisify } from 'node:util'
import fc from 'fast-check'
import t from 'tap'
import { MOST_BYTES } from '../../dist/bundler/cache/evict.js'
import { build } from '../../dist/server/index.js'
import { bin, runCli, spawnCli, userEnvironment } from '../support/cli.js'
import { openSession, registryOn } from '../support/hot.js'
import { checkout, createProject } from '../support/project.js'

const HOME = 'node_modules/.cache/devsrv'

const FILES = {
  'main.ts': `import { a } from './a'; import library from 'library'; import styles from './b.module.css'; import data from './c.json'
    enum Edge { Far = 1 / 0, Zero = -0 }
    export const seen = [a, library, typeof styles.b, data.c, Edge.Far, process.env.FLAG]`,
  'a.ts': 'export const a: number = 1',
  'b.module.css': '.b { color: red }',
  'c.json': '{ "c": 3 }',
  // Enough source to be worth a cache.
  'node_modules/library/index.js': `module.exports = 'v1'\n${'// padding\n'.repeat(3000)}`,
}

function segmentsOf(project) {
  const names = existsSync(project.path(HOME)) ? readdirSync(project.path(HOME), { recursive: true }) : []
  return names.filter(name => name.endsWith('.segment')).map(name => join(project.path(HOME), name))
}

/** One run of the hot linker: what the app computes, its packs, and which scripts had to be compiled. */
async function start(project, { hook = { cacheKey: '1' }, ...options } = {}) {
  const compiled = []
  const spy = {
    name: 'spy',
    setup: ({ onTransform }) =>
      onTransform(
        { filter: /./, stage: 'compiled', ...hook },
        ({ path }) => void compiled.push(path.slice(project.root.length + 1).replaceAll('\\', '/')),
      ),
  }
  const all = { entryPoints: ['main.ts'], cache: true, define: { 'process.env.FLAG': '1' }, plugins: [spy], ...options }
  const { session } = await openSession(undefined, project, all)
  const { seen } = await registryOn(session).run('main.ts')
  const packs = (await session.output('main.ts')).contents.match(/packs\/[^"]+/g)
  await session.close()
  return { seen, packs, compiled: compiled.sort() }
}

const ALL = ['a.ts', 'main.ts', 'node_modules/library/index.js']

t.test('a warm start compiles only what changed, even with size and time kept', async t => {
  const project = createProject(t, FILES)
  const cold = await start(project)
  t.same(cold.compiled, ALL)
  t.same(await start(project), { ...cold, compiled: [] })
  const { atime, mtime } = statSync(project.path('a.ts'))
  project.edit('a.ts', text => text.replace('1', '2'))
  utimesSync(project.path('a.ts'), atime, mtime)
  project.edit('node_modules/library/index.js', text => text.replace('v1', 'v2'))
  t.match(await start(project), { seen: [2, 'v2'], compiled: ['a.ts', 'node_modules/library/index.js'] })
})

t.test('other options, another tsconfig or another version of a hook compile again', async t => {
  const project = createProject(t, FILES)
  await start(project)
  t.equal((await start(project, { define: { 'process.env.FLAG': '2' } })).seen.at(-1), 2)
  t.same((await start(project, { hook: { cacheKey: '2' } })).compiled, ALL)
  project.write('tsconfig.json', '{ "compilerOptions": { "useDefineForClassFields": false } }')
  t.same((await start(project)).compiled, ['a.ts', 'main.ts'])
})

t.test('a hook that has not opted in runs every time, for what it matches', async t => {
  const project = createProject(t, FILES)
  const hook = { contains: /const a/ }
  await start(project, { hook })
  t.same((await start(project, { hook })).compiled, ['a.ts'])
  t.equal(segmentsOf(project).length, 1)
})

t.test('an upgrade of devsrv starts a cache of its own', async t => {
  const project = createProject(t, FILES)
  const copy = createProject(t, { 'package.json': '{ "type": "module" }' })
  const file = 'dist/bundler/cache/fingerprint.js'
  copy.write(file, readFileSync(join(checkout, file)))
  const { fingerprint } = await import(pathToFileURL(copy.path(file)))
  const before = fingerprint({ root: project.root })
  t.equal(fingerprint({ root: project.root }), before)
  copy.write('package.json', '{ "type": "module", "version": "9.0.0" }')
  t.not(fingerprint({ root: project.root }), before)
})

t.test('whatever the damage and the edits, warm gives the bytes that cold gives', async t => {
  const step = fc.oneof(
    fc.record({ edit: fc.integer({ min: 0, max: 3 }) }),
    fc.record({ flip: fc.double({ min: 0, max: 0.999, noNaN: true }) }),
    fc.record({ cut: fc.double({ min: 0, max: 0.999, noNaN: true }) }),
  )
  const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 3 }), async steps => {
    const project = createProject(t, FILES)
    const options = {
      absWorkingDir: project.root,
      entryPoints: ['main.ts'],
      bundle: true,
      outdir: 'out',
      write: false,
      sourcemap: true,
      format: 'esm',
    }
    const outputs = async cache => {
      const built = await build({ ...options, cache })
      return [built.outputFiles.map(file => file.text), (await start(project, { cache })).packs]
    }
    await outputs(true)
    for (const { edit, flip, cut } of steps) {
      if (edit !== undefined) project.write('a.ts', `export const a = ${edit}`)
      for (const path of segmentsOf(project)) {
        const bytes = readFileSync(path)
        if (flip !== undefined) bytes[Math.floor(flip * bytes.length)] ^= 1
        writeFileSync(path, bytes.subarray(0, cut === undefined ? undefined : Math.floor(cut * bytes.length)))
      }
      t.same(await outputs(true), await outputs(false))
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 10, endOnFailure: true })
})

t.test('what a killed writer left is ignored, and removed when it is old', async t => {
  const project = createProject(t, FILES)
  const cold = await start(project)
  const [segment] = segmentsOf(project)
  const draft = segment.replace('.segment', '')
  renameSync(segment, draft)
  truncateSync(draft, 100)
  utimesSync(draft, 0, 0)
  t.same(await start(project), cold)
  t.notOk(existsSync(draft))
})

/** Enough records that writing them takes many steps. `built` runs the command, and gives its exit code and output. */
function createLargeProject(t) {
  const names = Array.from({ length: 200 }, (_, at) => `part${at}.ts`)
  const project = createProject(t, {
    'main.ts': names.map(name => `import './${name}'`).join('\n'),
    ...Object.fromEntries(names.map(name => [name, `console.log('${name.repeat(4000)}' as string)`])),
  })
  const args = ['main.ts', '--bundle', '--outfile=out.js', '--cache=store']
  const built = async () => [(await runCli(t, project.root, args)).code, project.read('out.js')]
  return { project, args, built }
}

t.test('after kill -9 in mid-write, warm gives the bytes that cold gives', async t => {
  const { project, args, built } = createLargeProject(t)
  const cold = await built()
  const [folder] = readdirSync(project.path('store')).map(name => project.path(`store/${name}`))
  for (const name of readdirSync(folder)) rmSync(join(folder, name))
  const writer = spawnCli(t, project.root, [...args, '--watch=forever'])
  const watcher = watch(folder, () => writer.child.kill('SIGKILL'))
  await writer.exited
  watcher.close()
  t.equal(writer.child.signalCode, 'SIGKILL')
  t.ok(isDeepStrictEqual(await built(), cold))
  t.ok(isDeepStrictEqual(await built(), cold), 'and so does the cache that was written then')
})

t.test(
  'a disk that fills in mid-write is no error, and keeps no half of a file',
  { skip: process.platform === 'win32' },
  async t => {
    const { project, built } = createLargeProject(t)
    // The output goes to a pipe, so only the cache meets the limit.
    const script = 'ulimit -f 500; exec "$0" "$1" main.ts --bundle --cache=store'
    const options = { cwd: project.root, env: userEnvironment(), maxBuffer: Infinity }
    const { stdout, stderr } = await promisify(execFile)('sh', ['-c', script, process.execPath, bin], options)
    const [folder] = readdirSync(project.path('store'))
    t.same([stderr, readdirSync(project.path(`store/${folder}`))], ['', []])
    t.ok(isDeepStrictEqual(await built(), [0, stdout]))
  },
)

t.test('two servers fill one cache', async t => {
  const project = createProject(t, FILES)
  const [one, other] = await Promise.all([start(project), start(project)])
  t.same(one, other)
  t.same(await start(project), { ...one, compiled: [] })
})

t.test('a cache that cannot be written is no error', async t => {
  const project = createProject(t, { ...FILES, 'node_modules/.cache': 'a file where the folder should be' })
  t.same(await start(project), await start(project))
})

t.test('its size is bounded, and it deletes only its own files', async t => {
  const project = createProject(t, { ...FILES, [`${HOME}/notes.txt`]: 'mine' })
  await start(project)
  const [old] = segmentsOf(project)
  truncateSync(old, MOST_BYTES)
  utimesSync(old, 0, 0)
  await start(project, { hook: { cacheKey: 'other' } })
  t.same([existsSync(dirname(old)), segmentsOf(project).length, project.read(`${HOME}/notes.txt`)], [false, 1, 'mine'])
})

t.test('the flags', async t => {
  const project = createProject(t, {
    ...FILES,
    'index.html': '<script type="module" src="main.ts"></script>',
    'devsrv.config.js': 'export default { cache: true }',
  })
  t.match(await runCli(t, project.root, ['build', '--no-cache']), { code: 0 })
  t.equal(segmentsOf(project).length, 0)
  await runCli(t, project.root, ['build'])
  t.equal(segmentsOf(project).length, 1)
})
