import { createRequire } from 'node:module'
import { build } from '../../dist/server/index.js'
import { createProject } from '../support/project.js'

const require = createRequire(import.meta.url)

/** Runs CommonJS or a classic script, and gives what it passed to `report()`, in order. */
export function reportsOf(code, globals = {}) {
  const reports = []
  const module = { exports: {} }
  const scope = {
    report: (...values) => void reports.push(...values),
    module,
    exports: module.exports,
    require,
    ...globals,
  }
  new Function(...Object.keys(scope), code)(...Object.values(scope))
  return reports
}

/** Bundles a project from its first file, as CommonJS. A build that fails gives its errors instead of throwing. */
export async function bundleProject(project, entry, options = {}) {
  const defaults = { absWorkingDir: project.root, entryPoints: [entry], bundle: true, format: 'cjs', write: false }
  const result = await build({ ...defaults, outdir: 'out', logLevel: 'silent', ...options }).catch(failure => {
    if (!failure.errors) throw failure
    return failure
  })
  const code = result.outputFiles?.find(file => file.path.endsWith('.js'))?.text
  const run = globals => {
    if (code === undefined) throw result
    return reportsOf(code, globals)
  }
  return { ...result, errors: result.errors, warnings: result.warnings, code, run }
}

export const bundleFiles = (t, files, options) => bundleProject(createProject(t, files), Object.keys(files)[0], options)

/** Bundles and runs files, and gives what they reported. */
export const runFiles = async (t, files, options) => (await bundleFiles(t, files, options)).run()

export const idsOf = messages => messages.map(message => message.id)
