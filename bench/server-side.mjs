// The server's side against Vite and tsx, and a library against tsdown. Usage: node bench/server-side.mjs [runs]
import { execSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { get } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as delay } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { writerIn } from './app.mjs'
import { median } from './race-work.mjs'

const PEERS = 'vite@8.4.4 tsx@4 tsdown@0.21 typescript@5'
const PORT = 7391
const runs = Number(process.argv[2] ?? 3)
const work = join(tmpdir(), 'devsrv-server-side')
const bin = fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url))
const api = new URL('../dist/server/index.js', import.meta.url).href

mkdirSync(work, { recursive: true })
if (!existsSync(join(work, 'node_modules/tsdown'))) {
  writerIn(work)('package.json', '{}')
  execSync(`npm install --no-audit --no-fund --legacy-peer-deps ${PEERS}`, { cwd: work, stdio: 'ignore' })
}

/** A tree of modules with five children each. */
function part(at, count, label = `part ${at}`) {
  const children = [1, 2, 3, 4, 5].map(step => at * 5 + step).filter(child => child < count)
  return `${children.map(child => `import { part${child} } from './part${child}'\n`).join('')}
export interface Props${at} { depth: number }
export function part${at}({ depth }: Props${at}): string {
  return ['<p>${label}</p>', ${children.map(child => `part${child}({ depth: depth + 1 })`)}].join('')
}\n`
}

const LISTEN = `.listen(${PORT}, '127.0.0.1')`
const rendering = from => `import { createServer as http } from 'node:http'
import { createServer } from '${from}'
const dev = await createServer({ appType: 'custom', logLevel: 'error', server: { middlewareMode: true, ws: false } })
http((request, response) => request.url === '/memory' ? response.end(String(process.memoryUsage.rss())) : dev.middlewares(request, response, async () =>
  response.end(await dev.ssrLoadModule('/src/part0.ts').then(({ part0 }) => part0({ depth: 0 }), String))))${LISTEN}`
const program =
  accept => `import { createServer } from 'node:http'\nimport { part0 } from './part0'\nlet render = part0\n${accept}
createServer((request, response) => response.end(render({ depth: 0 })))${LISTEN}`

function writeProject(count) {
  const root = join(work, `app-${count}`)
  rmSync(root, { recursive: true, force: true })
  const write = writerIn(root)
  for (let at = 0; at < count; at++) write(`src/part${at}.ts`, part(at, count))
  write('package.json', '{ "name": "parts", "type": "module" }')
  write(
    'tsconfig.json',
    '{ "compilerOptions": { "isolatedDeclarations": true, "declaration": true }, "include": ["src"] }',
  )
  write('devsrv.js', rendering(api))
  write('vite.js', rendering('vite'))
  write('src/plain.ts', program(''))
  write('src/hot.ts', program(`import.meta.hot.accept('./part0', next => (render = next.part0))`))
  write('src/index.ts', Array.from({ length: count }, (_, at) => `export * from './part${at}'\n`).join(''))
  return { root, write, count }
}

const ask = path =>
  new Promise(done =>
    get({ port: PORT, host: '127.0.0.1', path, agent: false }, response =>
      text(response).then(done, () => done('')),
    ).on('error', () => done('')),
  )

async function timeUntil(wanted) {
  const start = performance.now()
  while (!(await ask('/')).includes(wanted)) {
    if (performance.now() - start > 60_000) throw new Error(`"${wanted}" was never served`)
    await delay(1)
  }
  return performance.now() - start
}

async function serve({ root, write, count }, args, use) {
  rmSync(join(root, 'node_modules'), { recursive: true, force: true })
  const child = spawn(process.execPath, args, { cwd: root, stdio: 'ignore' })
  let saves = 0
  function save() {
    write(`src/part${count - 1}.ts`, part(count - 1, count, `save ${++saves}.`))
    return timeUntil(`save ${saves}.`)
  }
  try {
    return await use(await timeUntil('part 0'), save)
  } finally {
    child.kill()
    await once(child, 'exit')
    write(`src/part${count - 1}.ts`, part(count - 1, count))
  }
}

async function race(project, tools) {
  const times = Object.keys(tools).map(() => ({ start: [], save: [] }))
  for (let run = 0; run < runs; run++) {
    for (const [at, args] of Object.values(tools).entries()) {
      await serve(project, args, async (start, save) => {
        times[at].start.push(start)
        for (let edit = 0; edit < 3; edit++) times[at].save.push(await delay(500).then(save))
      })
    }
  }
  for (const [at, name] of Object.keys(tools).entries())
    console.log(
      `${name}, ${project.count} modules: start ${median(times[at].start).toFixed(0)} ms, save ${median(times[at].save).toFixed(1)} ms`,
    )
}

const app = writeProject(1000)
await race(app, {
  devsrv: ['devsrv.js'],
  Vite: ['vite.js'],
  'devsrv run, by restart': [bin, 'run', '--watch', 'src/plain.ts'],
  'devsrv run, by a swap': [bin, 'run', '--watch', 'src/hot.ts'],
  'tsx watch': [join(work, 'node_modules/tsx/dist/cli.mjs'), 'watch', 'src/plain.ts'],
})
await race(writeProject(10_000), { devsrv: ['devsrv.js'] })
await serve(app, ['devsrv.js'], async (_start, save) => {
  for (let edit = 1; edit <= 2000; edit++) {
    await save()
    if (edit === 200 || edit % 1000 === 0)
      console.log(`Resident after ${edit} edits: ${((await ask('/memory')) / 1e6).toFixed(1)} MB`)
  }
})

const { root } = writeProject(500)
const builds = {
  devsrv: [bin, 'build', '--lib', 'src/index.ts'],
  tsdown: [join(work, 'node_modules/tsdown/dist/run.mjs'), 'src/index.ts', '--format=esm', '--format=cjs', '--dts'],
}
const times = Array.from({ length: runs }, () =>
  Object.values(builds).map(args => {
    rmSync(join(root, 'dist'), { recursive: true, force: true })
    const start = performance.now()
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: root })
    if (status !== 0) throw new Error(String(stderr))
    return performance.now() - start
  }),
)
for (const [at, name] of Object.keys(builds).entries())
  console.log(`${name}, a library of 500 modules: ${median(times.map(row => row[at])).toFixed(0)} ms`)
