import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { runInNewContext } from 'node:vm'
import { createBuildProject, failureOf } from '../support/bundle.js'

const EXTENSIONS = { esm: '.mjs', cjs: '.cjs', iife: '.js' }

/** What modules pass to the global `log` while `task` runs. */
export async function logOf(task) {
  const lines = []
  globalThis.log = (...values) => void lines.push(...values)
  await task()
  return lines
}

/** A project whose entry is `main.js`, unless a build names others. Each build has a folder of its own. */
export function linkProject(t, files) {
  const project = createBuildProject(t, files)
  let count = 0

  async function bundle({ format = 'esm', ...options } = {}) {
    const outdir = `out${++count}`
    const extension = EXTENSIONS[format]
    const entryPoints = [Object.keys(files).find(file => file.startsWith('main.'))]
    const result = await project.build({ entryPoints, outdir, format, outExtension: { '.js': extension }, ...options })
    const names = readdirSync(project.path(outdir), { recursive: true })
      .filter(name => name.includes('.'))
      .map(name => name.replaceAll('\\', '/'))
      .sort()
    const read = pattern => project.read(`${outdir}/${names.find(name => pattern.test(name))}`)
    const pathOf = name => project.path(`${outdir}/${name}${extension}`)
    return {
      ...result,
      names,
      read,
      pathOf,
      /** All the scripts of the output. */
      text: names.map(name => (name.endsWith(extension) ? project.read(`${outdir}/${name}`) : '')).join(''),
      /** Runs an entry, and gives its exports; for `iife`, the globals that it leaves. */
      async load(name = 'main') {
        if (format === 'esm') return import(pathToFileURL(pathOf(name)))
        if (format === 'cjs') return createRequire(pathOf(name))(pathOf(name))
        const globals = { log: globalThis.log }
        runInNewContext(project.read(`${outdir}/${name}.js`), globals)
        return globals
      },
    }
  }

  return {
    ...project,
    bundle,
    /** Bundles and runs the entry, waits for its `done` export, and gives what it logged. */
    async run(options) {
      const output = await bundle(options)
      return logOf(async () => (await output.load())?.done)
    },
    errors: async options => (await failureOf(bundle(options))).errors,
  }
}

/** Asserts that a program logs `expected` in every format, minified and not. */
export async function logsEverywhere(t, files, expected, options = {}) {
  const project = linkProject(t, files)
  for (const variant of [{ format: 'esm' }, { format: 'cjs', minify: true }, { format: 'iife' }]) {
    const lines = await project.run({ ...variant, ...options })
    t.equal(JSON.stringify(lines), JSON.stringify(expected), variant.format)
  }
}
