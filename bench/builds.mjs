#!/usr/bin/env node
// Builds three large programs with devsrv, Vite and esbuild, from nothing and again after an edit. docs/performance.md
// has the method. It needs Linux, for it reads what each thread has used.
import { spawnSync } from 'node:child_process'
import { appendFileSync, cpSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { writerIn } from './app.mjs'
import { APPS } from './apps.mjs'
import { installPeers, median } from './race-work.mjs'
import { gzipKB, scriptsIn } from './race-build.mjs'

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    tools: { type: 'string', default: 'devsrv,vite,esbuild' },
    runs: { type: 'string', default: '3' },
    // Tells devsrv that the machine has this many. Then only `main` means anything.
    cores: { type: 'string', default: '' },
  },
})

const KITS = {
  antd: 'Button, DatePicker, Form, Select, Table',
  '@mui/material': 'Autocomplete, Dialog, Slider, Tabs',
  '@mantine/core': 'Combobox, Menu, Modal',
  '@chakra-ui/react': 'Accordion, Drawer',
  'react-bootstrap': 'Carousel, Navbar',
  'element-plus': 'ElCascader, ElTree',
  vant: 'Calendar, Swipe',
}

const work = join(tmpdir(), 'devsrv-bench-builds')
installPeers(work, 'builds.package.json')

const probe = fileURLToPath(new URL('builds-probe.cjs', import.meta.url))
const node = (...args) => [process.execPath, '--require', probe, ...args]
const devsrv = (...args) => node(fileURLToPath(new URL('../dist/cli/bin.js', import.meta.url)), 'build', ...args)
const vite = (...args) => node(join(work, 'node_modules/vite/bin/vite.js'), 'build', ...args)
const esbuild = (...args) => [join(work, 'node_modules/.bin/esbuild'), ...args, '--bundle', '--minify', '--outdir=dist']
const forPage = entry => ({ devsrv: devsrv(), vite: vite(), esbuild: esbuild(entry, '--splitting', '--format=esm') })
const FOR_NODE = ['src/main.ts', '--platform=node', '--format=esm', '--packages=external']

const PROGRAMS = {
  components: {
    edited: 'src/format.ts',
    commands: forPage('src/main.tsx'),
    write: root => APPS.components.writeApp(root, { total: 5000, cssModules: true }),
  },
  libraries: {
    edited: 'src/main.js',
    commands: forPage('src/main.js'),
    write(root) {
      const imports = Object.entries(KITS).map(([name, parts]) => `import { ${parts} } from '${name}'\n`)
      writerIn(root)('index.html', '<!doctype html><script type="module" src="./src/main.js"></script>')
      writerIn(root)('src/main.js', `${imports.join('')}globalThis.parts = [${Object.values(KITS)}]\n`)
    },
  },
  program: {
    edited: 'src/main.ts',
    commands: {
      devsrv: devsrv(...FOR_NODE, '--minify'),
      vite: vite('--ssr=src/main.ts', '--minify'),
      esbuild: esbuild(...FOR_NODE),
    },
    write(root) {
      cpSync(join(work, 'node_modules/effect/src'), join(root, 'src/effect'), { recursive: true })
      writerIn(root)('src/main.ts', `export * from './effect/index.ts'\n`)
    },
  },
}

function build(root, [command, ...args]) {
  const env = { ...process.env, BENCH_CORES: flags.cores }
  const began = performance.now()
  const { status, stderr } = spawnSync(command, args, { cwd: root, env, encoding: 'utf8', maxBuffer: 1 << 28 })
  if (status !== 0) throw new Error(stderr.slice(-2000))
  return { time: Math.round(performance.now() - began), ...JSON.parse(/^probe (.*)$/m.exec(stderr)?.[1] ?? '{}') }
}

function measure(root, { edited, commands, write }, tool) {
  rmSync(root, { recursive: true, force: true })
  writerIn(root)('package.json', '{ "type": "module" }')
  write(root)
  const { time: cold, ...used } = build(root, commands[tool])
  const gzip = gzipKB(join(root, 'dist'))
  appendFileSync(join(root, edited), '\n;globalThis.wasEdited = true\n')
  const again = build(root, commands[tool]).time
  if (!scriptsIn(join(root, 'dist')).some(script => script.includes('wasEdited')))
    throw new Error(`${tool} missed the edit`)
  return { cold, again, gzip, ...used }
}

const table = {}
const tools = flags.tools.split(',')
for (const [name, program] of Object.entries(PROGRAMS).filter(([each]) => each.includes(flags.only))) {
  // A machine's speed drifts over minutes. Taking turns spreads that over all the tools.
  const rounds = Array.from({ length: Number(flags.runs) }, () =>
    tools.map(tool => measure(join(work, name), program, tool)),
  )
  tools.forEach((tool, at) => {
    const columns = Object.keys(rounds[0][at]).map(key => [key, median(rounds.map(round => round[at][key]))])
    table[`${name} ${tool}`] = Object.fromEntries(columns)
  })
}
console.log(`Node ${process.versions.node}; times in ms, gzip in kB, memory in MB, main in % of the CPU time`)
console.table(table)
