// `devsrv build --lib`: the app's pipeline, for a package.
import { readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, join } from 'node:path'
import {
  isFailure,
  isInPackage,
  isInside,
  projectPath,
  type BuildOptions,
  type BundleFile,
  type Plugin,
  type PluginBuild,
} from '../../bundler/index.ts'
import { foldersUp, packageNameOf, readManifest } from '../../plugins/project-tools.ts'
import { appOptions } from '../app/index.ts'
import type { ResolvedConfig } from '../config/index.ts'
import { declarationsFor } from './declarations.ts'
import { convert } from './formats.ts'
import { planLibrary, type LibraryOptions, type LibraryPlan } from './plan.ts'
import { specifierFrom } from '../../plugins/html/targets.ts'

const DIRECTIVE = /^\ufeff?(\s|\/\/.*|\/\*[^]*?\*\/)*["']use (client|server)["']/
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/

export async function libraryOptions(config: ResolvedConfig): Promise<BuildOptions> {
  const given = typeof config.lib === 'object' ? config.lib : {}
  const plan = planLibrary(config, given)
  const entryPoints = plan.entries.map(({ source, name }) => ({ in: source, out: name }))
  // Nobody knows from where a package's files will be served.
  const app = await appOptions({ ...config, base: './', entryPoints, assetsInlineLimit: () => true }, 'build')
  const isOneFile = plan.formats.some(format => format === 'umd' || format === 'iife')
  return {
    ...app,
    format: 'esm',
    splitting: !isOneFile,
    minify: config.vite?.file ? false : (config.minify ?? false),
    lenientImports: false,
    modulePreload: false,
    cssSplitting: false,
    entryNames: '[dir]/[name]',
    outbase: undefined,
    chunkNames: '[name]-[hash]',
    outExtension: undefined,
    plugins: [
      ...(app.plugins ?? []),
      library(config, { ...given, preserveModules: given.preserveModules && !isOneFile }, plan, isOneFile),
    ],
  }
}

function library(config: ResolvedConfig, options: LibraryOptions, plan: LibraryPlan, isOneFile: boolean): Plugin {
  const { root } = config
  const sources = plan.entries.map(({ source }) => source)
  const top = foldersUp(dirname(sources[0])).find(folder => sources.every(source => isInside(folder, source))) ?? root
  return {
    name: 'devsrv:library',
    tracksInputs: true,
    setup(build) {
      // The consumer's build decides these. One that is defined as itself is left as it is.
      const defined = Object.entries(build.initialOptions.define ?? {}).filter(
        ([name]) => !name.startsWith('process.env') || name in (config.define ?? {}),
      )
      build.initialOptions.define = { 'process.env.NODE_ENV': 'process.env.NODE_ENV', ...Object.fromEntries(defined) }
      if (options.externalDependencies !== false) leaveDependencies(build, root)
      if (!isOneFile) keepFiles(build, plan, top, options.preserveModules ?? false)

      build.onBundle({ order: -50 }, async ({ files }) => {
        const scripts = files.filter(({ kind }) => kind === 'script')
        const mapOf = ({ path }: BundleFile): BundleFile | undefined => files.find(file => file.path === `${path}.map`)
        const sheets = options.preserveModules
          ? files.filter(({ kind }) => kind === 'style')
          : joinSheets(files, plan.cssFile)
        const converted = plan.formats.flatMap(format => {
          const pathOf = ({ path, source, isEntry }: BundleFile): string =>
            plan.entries.find(entry => isEntry && entry.source === source)?.files[format] ??
            path.replace(/\.js$/, plan.extensionOf(format))
          const paths = new Map(scripts.map(script => [script.path, pathOf(script)]))
          const conversion = { format, options, build, paths, minify: config.minify ?? Boolean(config.vite?.file) }
          return scripts.map(script =>
            convert(
              options.preserveModules && format === 'esm' ? withSheets(script, sheets, pathOf(script)) : script,
              mapOf(script),
              conversion,
            ),
          )
        })
        const others = files.filter(
          ({ kind, path }) => kind !== 'script' && kind !== 'style' && !/\.(js|css)\.map$/.test(path),
        )
        try {
          const types = options.declarations === false ? [] : await declarationsFor(plan, root, top, build)
          return { files: [...(await Promise.all(converted)).flat(), ...sheets, ...others, ...types] }
        } catch (error) {
          if (!isFailure(error)) throw error
          return { errors: error.errors }
        }
      })
    },
  }
}

function leaveDependencies({ onResolve }: PluginBuild, root: string): void {
  const { dependencies, peerDependencies, optionalDependencies } = readManifest(root)
  const names = new Set(
    [dependencies, peerDependencies, optionalDependencies].flatMap(list => Object.keys(Object(list))),
  )
  const test = ({ path, kind }: { path: string; kind?: string }): boolean =>
    /import(-statement)?$|^require/.test(kind ?? '') && (isBuiltin(path) || names.has(packageNameOf(path) ?? ''))
  onResolve({ filter: /^[\w@]/, test, order: 'first' }, () => ({ external: true }))
}

/** A module that keeps a file of its own is an entry, which its importers leave outside. One with a directive always does. */
function keepFiles(build: PluginBuild, { entries }: LibraryPlan, top: string, keepsAll: boolean): void {
  const nameOf = (path: string): string =>
    entries.find(({ source }) => source === path)?.name ??
    projectPath(top, path)
      .replaceAll('../', '_/')
      .replace(/\.[cm]?[jt]sx?$/, '')
  const test = ({ path, kind, importer = '' }: { path: string; kind?: string; importer?: string }): boolean =>
    (kind === 'import-statement' || kind === 'dynamic-import') && !isInPackage(importer) && !/[?:]/.test(path)
  build.onResolve({ filter: /./, namespace: 'file', test, order: -20 }, async ({ path, ...args }) => {
    const found = await build.resolve(path, { ...args, skipSelf: true })
    const isOwn = found.namespace === 'file' && !found.suffix && SCRIPT.test(found.path) && !isInPackage(found.path)
    if (!isOwn || found.path === args.importer || !(keepsAll || DIRECTIVE.test(readFileSync(found.path, 'utf8'))))
      return undefined
    if (!entries.some(({ source }) => source === found.path))
      build.addEntryPoint({ in: found.path, out: nameOf(found.path) })
    return {
      path: join(build.initialOptions.outdir ?? '', `${nameOf(found.path)}.js`),
      namespace: 'file',
      external: true,
    }
  })
}

function joinSheets(files: readonly BundleFile[], path: string): BundleFile[] {
  const sheets = files.filter(({ kind }) => kind === 'style')
  // An entry's sheet has the rules of its lazy parts too.
  const ofEntries = sheets.filter(sheet =>
    files.some(({ isEntry, path: script }) => isEntry && script.replace(/\.js$/, '.css') === sheet.path),
  )
  const texts = new Set(ofEntries.map(({ contents }) => String(contents).replace(/\/\*# sourceMappingURL=.*\n?/, '')))
  return sheets.length > 0 ? [{ ...sheets[0], path, contents: [...texts].join('') }] : []
}

/** So that a consumer gets the CSS of the modules that it uses, and no other. */
function withSheets(script: BundleFile, sheets: readonly BundleFile[], path: string): BundleFile {
  const sheet = sheets.find(each => each.path === script.path.replace(/\.js$/, '.css'))
  return sheet
    ? { ...script, contents: `${String(script.contents)}import ${JSON.stringify(specifierFrom(path, sheet.path))};\n` }
    : script
}
