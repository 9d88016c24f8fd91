import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import {
  addProblems,
  applyEdits,
  decodeText,
  insert,
  isFailure,
  isInPackage,
  isInside,
  kinds,
  locateAt,
  mapEdits,
  problem,
  projectPath,
  type Location,
  type Plugin,
  type Problems,
} from '../../bundler/index.ts'
import { build } from '../api/index.ts'
import type { ConfigContext } from './define.ts'

interface Findings {
  /** Gets each file that the config imports, or tries to. */
  readonly files: string[]
  readonly problems: Problems
}

/** What a file would know of itself if it were not bundled. */
const OWN_PLACE: Readonly<Record<string, (path: string) => string>> = {
  'import.meta.url': path => pathToFileURL(path).href,
  'import.meta.filename': path => path,
  'import.meta.dirname': dirname,
  __filename: path => path,
  __dirname: dirname,
}

const variableFor = (expression: string): string => `__devsrv_${expression.replaceAll('.', '_')}`

/** Bundles a config with the project's files that it imports, and runs it. Node's cache keeps only the packages. */
export async function evaluateConfig(
  file: string,
  root: string,
  context: ConfigContext,
  findings: Findings,
): Promise<unknown> {
  const { files, problems } = findings
  try {
    const code = await bundleConfig(file, root, findings)
    const { default: exported } = await importCode(code)
    const config: unknown = await (typeof exported === 'function' ? exported(context) : exported)
    if (kinds.isPlainObject(config)) return config
    const text = `${projectPath(root, file)} must export an object, or a function that returns one`
    problems.errors.push(problem('invalid-config', text, null, 'Write "export default defineConfig({ … })".'))
  } catch (error) {
    if (isFailure(error)) addProblems(problems, error)
    else {
      const text = `${projectPath(root, file)} failed: ${error instanceof Error ? error.message : String(error)}`
      problems.errors.push({ ...problem('invalid-config', text, placeOfThrow(error, root, files)), detail: error })
    }
  }
  return undefined
}

/** Node applies a source map only to a module from a file. With it, stack traces name the config's own lines. */
async function importCode(code: string): Promise<{ default: unknown }> {
  const folder = mkdtempSync(join(tmpdir(), 'devsrv-config-'))
  try {
    const path = join(folder, 'config.mjs')
    writeFileSync(path, code)
    process.setSourceMapsEnabled(true)
    return (await import(pathToFileURL(path).href)) as { default: unknown }
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

async function bundleConfig(file: string, root: string, { files, problems }: Findings): Promise<string> {
  const requireFrom = JSON.stringify(file)
  const { outputFiles, warnings } = await build({
    entryPoints: [file],
    absWorkingDir: root,
    outfile: 'config.mjs',
    write: false,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: `node${process.versions.node}`,
    conditions: [],
    mainFields: ['main'],
    sourcemap: 'inline',
    sourcesContent: false,
    sourceRoot: `${pathToFileURL(root).href}/`,
    define: Object.fromEntries(Object.keys(OWN_PLACE).map(expression => [expression, variableFor(expression)])),
    banner: { js: `const require = process.getBuiltinModule("module").createRequire(${requireFrom});` },
    logLevel: 'silent',
    plugins: [packagesInPlace(root, files), filesInPlace(files)],
  })
  problems.warnings.push(...warnings)
  return outputFiles![0].text
}

/** Packages are left to Node, by their full paths. `devsrv` is the copy that is running, installed or not. */
function packagesInPlace(root: string, files: string[]): Plugin {
  const again = Symbol('resolving again')
  return {
    name: 'devsrv:config-packages',
    setup({ onResolve, resolve: resolveImport }) {
      onResolve({ filter: /./ }, async ({ path, ...args }) => {
        if (args.pluginData === again || args.kind === 'entry-point' || isBuiltin(path)) return undefined
        const external = (target: string) => ({
          path: args.kind.startsWith('require') ? target : pathToFileURL(target).href,
          external: true,
        })
        if (path === 'devsrv') return external(fileURLToPath(new URL('../index.js', import.meta.url)))
        const found = await resolveImport(path, { ...args, pluginData: again })
        const isRelative = path.startsWith('.')
        if (found.errors.length > 0) {
          const missing = resolve(args.resolveDir, path)
          files.push(...(isRelative ? ['', '.ts', '.js'].map(end => missing + end) : [resolve(root, 'package.json')]))
        }
        const isLinked = !isRelative && !isInside(root, found.path)
        return found.namespace === 'file' && /\.[cm]?js$/.test(found.path) && (isInPackage(found.path) || isLinked)
          ? external(found.path)
          : undefined
      })
    },
  }
}

function filesInPlace(files: string[]): Plugin {
  return {
    name: 'devsrv:config-files',
    setup({ onTransform }) {
      onTransform({ filter: /./, namespace: 'file' }, ({ path, contents, loader }) => {
        files.push(path)
        const used = Object.keys(OWN_PLACE).filter(expression => contents.includes(expression))
        if (used.length === 0 || !/^[jt]sx?$/.test(loader ?? '')) return undefined
        const declarations = used.map(name => `const ${variableFor(name)} = ${JSON.stringify(OWN_PLACE[name](path))};`)
        const edits = [insert(/^(#!.*\n)?/.exec(contents)![0].length, declarations.join(''))]
        return { contents: applyEdits(contents, edits), map: mapEdits(contents, edits, path) }
      })
    },
  }
}

/** The innermost frame that is in one of the config's own files. */
function placeOfThrow(error: unknown, root: string, files: readonly string[]): Location | null {
  const stack = error instanceof Error ? (error.stack ?? '') : ''
  for (const [, name, line, column] of stack.matchAll(/^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/gm)) {
    const path = name.startsWith('file:') ? fileURLToPath(name) : name
    if (!files.includes(path) || !existsSync(path)) continue
    const source = { name: projectPath(root, path), text: decodeText(readFileSync(path)) }
    return locateAt(source, Number(line) - 1, Number(column) - 1, 0)
  }
  return null
}
