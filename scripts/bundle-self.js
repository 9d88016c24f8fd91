// The last step of the build: devsrv bundles its own command line and client runtime. Loading a few files instead of
// hundreds is a good part of every start, in Node and in the browser alike.
import { rmSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from '../dist/server/index.js'

const dist = fileURLToPath(new URL('../dist', import.meta.url))
const RELATIVE_URL = /(?<=new URL\(['"`]\.\.?\/[^,]*, )import\.meta\.url/g

/** Code that finds a file from its own place must still start from there. */
const keepPlaces = {
  name: 'keep-places',
  setup(build) {
    build.onTransform({ filter: /\.js$/, contains: RELATIVE_URL }, ({ path, contents }) => {
      const place = JSON.stringify(relative(join(dist, 'cli'), path).replaceAll('\\', '/'))
      return { contents: contents.replace(RELATIVE_URL, `new URL(${place}, import.meta.url)`) }
    })
  },
}

function bundle(entry, outdir, options) {
  rmSync(join(dist, outdir), { recursive: true, force: true })
  const logOverride = { 'unsupported-dynamic-import': 'silent' }
  const shape = { bundle: true, splitting: true, format: 'esm', logOverride }
  return build({ absWorkingDir: dist, entryPoints: [entry], outdir, ...shape, ...options })
}

await Promise.all([
  bundle('server/bin.js', 'cli', { platform: 'node', packages: 'external', plugins: [keepPlaces] }),
  bundle('client-runtime/main.js', 'client'),
])
