// The last step of the build: devsrv bundles its own command line and client runtime. Loading a few files instead of
// hundreds is a good part of every start, in Node and in the browser alike.
import { hash } from 'node:crypto'
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseSync, Visitor } from 'oxc-parser'
import { applyEdits } from '../dist/bundler/index.js'
import { build } from '../dist/server/index.js'
import { BUNDLED_LIBRARIES, PARAMETERS } from '../dist/server/launch/launcher.js'

const dist = fileURLToPath(new URL('../dist', import.meta.url))
const cli = join(dist, 'cli')
const RELATIVE_URL = /(?<=new URL\(['"`]\.\.?\/[^,]*, )import\.meta\.url/g
const QUIET = { 'unsupported-dynamic-import': 'silent', 'bundled-dirname': 'silent' }
const COMMON = { absWorkingDir: dist, bundle: true, logOverride: QUIET }
const FOR_NODE = { ...COMMON, platform: 'node', format: 'cjs' }

/** Functions keep their names, for stack traces. */
const COMPACT = { minifyWhitespace: true, minifyIdentifiers: true, keepNames: true, lineLimit: 400 }

/** Fastify loads these only for a logger, a schema or `inject()`. */
const RARELY_USED = ['pino', 'light-my-request', '@fastify/ajv-compiler', '@fastify/fast-json-stringify-compiler']

/** The launcher loads libraries and the compiling thread in its own way. Each patch must be used by some script. */
const PATCHES = [
  { filter: /lazy-library\.js$/, before: 'createRequire(import.meta.url)', after: '__launcher.require' },
  { filter: /scan.thread\.js$/, before: './compile-worker.js', after: '../../cli/thread.js' },
]
const unusedPatches = new Set(PATCHES)

const forLauncher = {
  name: 'for-launcher',
  setup({ onTransform }) {
    for (const patch of PATCHES) {
      onTransform({ filter: patch.filter }, ({ contents }) => {
        if (contents.includes(patch.before)) unusedPatches.delete(patch)
        return { contents: contents.replace(patch.before, patch.after) }
      })
    }
    // Code that finds a file from its own place must still start from there.
    onTransform({ filter: /\.js$/, contains: RELATIVE_URL }, ({ path, contents }) => {
      const place = JSON.stringify(relative(cli, path).replaceAll('\\', '/'))
      return { contents: contents.replace(RELATIVE_URL, `new URL(${place}, import.meta.url)`) }
    })
  },
}

/** Writes a script for the launcher, and gives the files that went into it. */
async function writeScript(name, options) {
  const { outputFiles, metafile } = await build({ ...FOR_NODE, ...COMPACT, ...options, write: false, metafile: true })
  const code = outputFiles[0].text
  // A script that is compiled by hand has no `import()` of its own.
  const edits = []
  const ImportExpression = ({ start }) => edits.push({ start, end: start, text: '__launcher.' })
  new Visitor({ ImportExpression }).visit(parseSync('script.cjs', code).program)
  const script = `(function (${PARAMETERS}) {${applyEdits(code, edits)}})\n`
  // The launcher reads one byte to a character.
  const escape = mark => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`
  writeFileSync(join(cli, `${name}.js`), script.replace(/[^\0-~]/g, escape))
  return Object.keys(metafile.inputs)
}

function writeLicences(inputs) {
  const folders = new Set(inputs.flatMap(input => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []))
  const texts = [...folders].sort().map(path => {
    const folder = join(dist, path)
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    const file = readdirSync(folder).find(other => /^licen[cs]e/i.test(other))
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`
  })
  writeFileSync(join(cli, 'LICENSES.txt'), texts.join(`\n${'-'.repeat(80)}\n\n`))
}

for (const folder of ['cli', 'client']) rmSync(join(dist, folder), { recursive: true, force: true })
await build({ ...COMMON, entryPoints: ['client-runtime/main.js'], outdir: 'client', format: 'esm', splitting: true })
// CommonJS starts sooner than an ES module.
await build({ ...FOR_NODE, entryPoints: ['server/launch/bin.js', 'server/launch/thread.js'], outdir: 'cli' })
await build({
  ...FOR_NODE,
  ...COMPACT,
  entryPoints: ['server/runner/program.js'],
  outdir: 'cli',
  define: { 'import.meta.url': '__filename' },
})
writeFileSync(join(cli, 'package.json'), '{ "type": "commonjs" }\n')

const own = { packages: 'external', define: { 'import.meta.url': '__launcher.url' }, plugins: [forLauncher] }
await writeScript('main', { ...own, entryPoints: ['server/cli/main.js'] })
await writeScript('compile-worker', { ...own, entryPoints: ['bundler/scan/compile-worker.js'] })
writeFileSync(join(dist, 'code-hash'), hash('sha1', readFileSync(join(cli, 'main.js'))))
for (const { filter, before } of unusedPatches) throw new Error(`No file that matches ${filter} has ${before}`)
const inputs = []
for (const name of BUNDLED_LIBRARIES) {
  const stdin = { contents: `module.exports = require('${name}')`, resolveDir: dist }
  inputs.push(...(await writeScript(name, { stdin, external: RARELY_USED })))
}
writeLicences(inputs)
