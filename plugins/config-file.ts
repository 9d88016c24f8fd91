// Runs a config that is a script: devsrv's, Vite's, PostCSS's or Svelte's.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import {
  applyEdits,
  decodeText,
  insert,
  isFailure,
  isInPackage,
  isInside,
  locateAt,
  mapEdits,
  problem,
  projectPath,
  type Api,
  type BuildOptions,
  type Location,
  type MessageId,
  type Plugin,
  type Problems,
} from '../bundler/public.ts'
import { foldersUp, missingPackageOf, packageNameOf } from './project-tools.ts'

export interface ConfigFile extends Pick<BuildOptions, 'plugins' | 'tsconfigRaw'> {
  readonly file: string
  readonly root: string
  readonly build: Api['build']
  /** The id of the error for a config that throws. */
  readonly id: MessageId
}

export interface ConfigRun<Value> extends Problems {
  /** Unset when there are errors. */
  value?: Value
  /** Each file that the config imports, or tries to. */
  readonly files: string[]
  /** A package that it failed for want of. */
  missingPackage?: string
}

export type ConfigModule = Readonly<Record<string, unknown>>

/** What a file would know of itself if it were not bundled. */
const OWN_PLACE: Readonly<Record<string, (path: string) => string>> = {
  'import.meta.url': path => pathToFileURL(path).href,
  'import.meta.filename': path => path,
  'import.meta.dirname': dirname,
  __filename: path => path,
  __dirname: dirname,
}

const variableFor = (expression: string): string => `__devsrv_${expression.replaceAll('.', '_')}`

/**
 * Bundles a config with the project's files that it imports, runs it afresh, and hands its exports to `use`. Node's
 * cache keeps only the packages. What `use` throws is the config's fault too, and is reported at its line.
 */
export async function runConfigFile<Value>(
  config: ConfigFile,
  use: (exports: ConfigModule, files: readonly string[]) => Value | Promise<Value>,
): Promise<ConfigRun<Value>> {
  const { file, root, id } = config
  const run: ConfigRun<Value> = { files: [], errors: [], warnings: [] }
  try {
    run.value = await use(withoutWrapper(await importCode(await bundle(config, run), dirname(file))), run.files)
  } catch (error) {
    if (isFailure(error)) run.errors.push(...error.errors)
    else {
      const cause = error instanceof Error ? error.message : String(error)
      const text = `${projectPath(root, file)} failed: ${cause}`
      run.errors.push({ ...problem(id, text, placeOfThrow(error, root, run.files)), detail: error })
      run.missingPackage = missingPackageOf(cause)
    }
  }
  return run
}

/** CommonJS that was compiled from an ES module has its exports one level down. */
function withoutWrapper(exports: ConfigModule): ConfigModule {
  const inner = exports.default as ConfigModule | undefined
  return inner?.__esModule && 'default' in inner ? inner : exports
}

let dataUrls = 0

/** Node applies a source map only to a module from a file. With it, stack traces name the config's own lines. */
async function importCode(code: string, from: string): Promise<ConfigModule> {
  const path = writeTemporary(code, from)
  if (!path) return import(`data:text/javascript;base64,${Buffer.from(code).toString('base64')}#${dataUrls++}`)
  try {
    process.setSourceMapsEnabled(true)
    return (await import(pathToFileURL(path).href)) as ConfigModule
  } finally {
    rmSync(dirname(path), { recursive: true, force: true })
  }
}

/** From inside `node_modules`, an `import()` of a computed name finds the project's packages. */
function writeTemporary(code: string, from: string): string | undefined {
  const packages = foldersUp(from)
    .map(folder => join(folder, 'node_modules'))
    .find(existsSync)
  for (const parent of [...(packages ? [join(packages, '.cache')] : []), tmpdir()]) {
    let folder: string | undefined
    try {
      if (parent !== tmpdir()) mkdirSync(parent, { recursive: true })
      folder = mkdtempSync(join(parent, 'devsrv-config-'))
      writeFileSync(join(folder, 'config.mjs'), code)
      return join(folder, 'config.mjs')
    } catch {
      // The folder is missing, read-only or full.
      if (folder) rmSync(folder, { recursive: true, force: true })
    }
  }
  return undefined
}

async function bundle(
  { file, root, build, plugins = [], tsconfigRaw }: ConfigFile,
  run: ConfigRun<unknown>,
): Promise<string> {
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
    tsconfigRaw,
    sourcemap: 'inline',
    sourcesContent: false,
    sourceRoot: `${pathToFileURL(root).href}/`,
    define: Object.fromEntries(Object.keys(OWN_PLACE).map(expression => [expression, variableFor(expression)])),
    banner: { js: `const require = process.getBuiltinModule("module").createRequire(${JSON.stringify(file)});` },
    logLevel: 'silent',
    // What is computed is left to Node, which can run it.
    logOverride: { 'unsupported-dynamic-import': 'silent', 'unsupported-require-call': 'silent' },
    plugins: [...plugins, packagesInPlace(root, run), filesInPlace(run.files)],
  })
  run.warnings.push(...warnings)
  return outputFiles[0].text
}

/** How a bundled config names a file that Node is to load. */
export const leftToNode = (path: string, kind: string): { path: string; external: true } => ({
  path: kind.startsWith('require') ? path : pathToFileURL(path).href,
  external: true,
})

/** Packages are left to Node, by their full paths. */
function packagesInPlace(root: string, run: ConfigRun<unknown>): Plugin {
  const again = Symbol('resolving again')
  return {
    name: 'devsrv:config-packages',
    setup({ onResolve, resolve: resolveImport }) {
      onResolve({ filter: /./ }, async ({ path, ...args }) => {
        if (args.pluginData === again || args.kind === 'entry-point' || isBuiltin(path)) return undefined
        const found = await resolveImport(path, { ...args, pluginData: again })
        const isRelative = path.startsWith('.')
        if (found.errors.length > 0) {
          const missing = resolve(args.resolveDir, path)
          if (isRelative) run.files.push(...['', '.ts', '.js'].map(end => missing + end))
          else run.files.push(resolve(root, 'package.json'))
          // A call may be in a branch that is never taken.
          if (!isRelative && args.kind !== 'import-statement') return { path, external: true }
          run.missingPackage ??= packageNameOf(path)
        }
        const isLinked = !isRelative && !isInside(root, found.path)
        return found.namespace === 'file' && /\.[cm]?js$/.test(found.path) && (isInPackage(found.path) || isLinked)
          ? leftToNode(found.path, args.kind)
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
