// Which sources a package has as entries, and which file each becomes in each format.
import { basename, extname, join, parse, resolve } from 'node:path'
import { failure, isInside, kinds, problem, projectPath } from '../../bundler/index.ts'
import { isFile } from '../../plugins/html/targets.ts'
import { readManifest } from '../../plugins/project-tools.ts'
import type { ResolvedConfig } from '../config/index.ts'

export type LibraryOptions = Exclude<ResolvedConfig['lib'], boolean | undefined>
export type LibraryFormat = NonNullable<LibraryOptions['formats']>[number]

/** Paths are below the output folder. */
export interface LibraryEntry {
  readonly source: string
  readonly name: string
  readonly files: Partial<Record<LibraryFormat, string>>
  readonly types: Partial<Record<LibraryFormat, string>>
}

export interface LibraryPlan {
  readonly entries: readonly LibraryEntry[]
  readonly formats: readonly LibraryFormat[]
  readonly cssFile: string
  /** What Node takes for the format, in this package. */
  extensionOf(format: LibraryFormat): string
}

const SOURCE_EXTENSIONS = ['.ts', '.tsx', '.mts', '.js', '.jsx', '.mjs', '.vue', '.svelte']

export function planLibrary(config: ResolvedConfig, options: LibraryOptions): LibraryPlan {
  const { isModule } = config.package
  const manifest = readManifest(config.root)
  const packageName = basename(String(manifest.name ?? 'index'))
  const extensionOf = (format: LibraryFormat): string =>
    format === 'esm' ? (isModule ? '.js' : '.mjs') : isModule && format !== 'iife' ? '.cjs' : '.js'
  const targets = targetsOf(
    manifest.exports ?? { import: manifest.module, default: manifest.main, types: manifest.types },
  ).map(({ path, ...rest }) => ({ ...rest, path: resolve(config.root, path) }))
  const entries = options.entry
    ? givenEntries(config.root, options, packageName, extensionOf)
    : exportedEntries(targets, config)
  const formats = options.formats ?? [...new Set(entries.flatMap(({ files }) => Object.keys(files) as LibraryFormat[]))]
  for (const { files, name } of entries)
    for (const format of formats)
      files[format] ??= name + (format === 'umd' || format === 'iife' ? `.${format}` : '') + extensionOf(format)
  if (formats.some(format => format === 'umd' || format === 'iife') && (!options.name || entries.length > 1))
    throw refusal(
      'The formats "umd" and "iife" need one entry, and "lib.name" for its global variable',
      'Set "lib.name", or leave them out of "lib.formats".',
    )
  const sheet = targets.find(({ path }) => path.endsWith('.css') && isInside(config.outdir, path))
  const cssName = options.cssFileName ?? (typeof options.fileName === 'string' ? options.fileName : packageName)
  return {
    entries,
    formats,
    extensionOf,
    cssFile:
      sheet && !options.entry && !options.cssFileName ? projectPath(config.outdir, sheet.path) : `${cssName}.css`,
  }
}

const refusal = (text: string, remedy: string): Error =>
  failure({ errors: [problem('invalid-option', text, null, remedy)] })

/** The files have the names that Vite gives them. */
function givenEntries(
  root: string,
  options: LibraryOptions,
  packageName: string,
  extensionOf: LibraryPlan['extensionOf'],
): LibraryEntry[] {
  const { entry = [], fileName, formats = ['esm', 'cjs'] } = options
  const named =
    typeof entry === 'string' || Array.isArray(entry)
      ? [entry].flat().map(path => [parse(path).name, path])
      : Object.entries(entry)
  return named.map(([name, path]) => {
    const fileFor = (format: LibraryFormat): string => {
      if (typeof fileName === 'function') return fileName(format, name)
      const stem = fileName?.replaceAll('[name]', name) ?? (typeof entry === 'string' ? packageName : name)
      return stem + (format === 'umd' || format === 'iife' ? `.${format}` : '') + extensionOf(format)
    }
    return {
      source: resolve(root, path),
      name,
      files: Object.fromEntries(formats.map(format => [format, fileFor(format)])),
      types: {},
    }
  })
}

interface ExportTarget {
  /** The subpath, then the conditions. */
  readonly keys: readonly string[]
  readonly path: string
}

function targetsOf(value: unknown, keys: string[] = []): ExportTarget[] {
  if (typeof value === 'string') return [{ keys: keys[0]?.startsWith('.') ? keys : ['.', ...keys], path: value }]
  return kinds.isPlainObject(value)
    ? Object.entries(value).flatMap(([key, inner]) => targetsOf(inner, [...keys, key]))
    : []
}

function exportedEntries(
  targets: readonly ExportTarget[],
  { root, outdir, package: own }: ResolvedConfig,
): LibraryEntry[] {
  const entries = new Map<string, LibraryEntry>()
  for (const { keys, path } of targets.filter(
    target => isInside(outdir, target.path) && /\.[cm]?js$/.test(target.path),
  )) {
    if (path.includes('*'))
      throw refusal(
        `The export "${keys[0]}" is a pattern, which names no one source`,
        'List the sources in "lib.entry".',
      )
    const file = projectPath(outdir, path)
    const isCommonJs =
      extname(file) === '.cjs' || (extname(file) === '.js' && !own.isModule && !keys.includes('import'))
    const format = /\.umd\.c?js$/.test(file) ? 'umd' : isCommonJs ? 'cjs' : 'esm'
    const name = file.replace(/(\.(umd|esm?|cjs))?\.[cm]?js$/, '')
    const siblings = targets.filter(other => other.keys[0] === keys[0])
    const stems = [name, name.replace(/^(esm?|cjs)\//, ''), keys[0]].flatMap(stem => [stem, `${stem}/index`])
    const guesses = stems.flatMap(stem => SOURCE_EXTENSIONS.map(extension => join(root, 'src', stem + extension)))
    const source = siblings.find(other => other.keys.includes('source'))?.path ?? guesses.find(isFile)
    if (!source)
      throw refusal(
        `No source was found for the export "${keys[0]}"`,
        `Create src/${name}.ts, give the export a "source" condition, or set "lib.entry".`,
      )
    const entry = entries.get(source) ?? { source, name, files: {}, types: {} }
    entries.set(source, entry)
    entry.files[format] ??= file
    const types = siblings.findLast(
      other => other.keys.at(-1) === 'types' && other.keys.slice(0, -1).every((key, at) => key === keys[at]),
    )
    if (types && isInside(outdir, types.path)) entry.types[format] ??= projectPath(outdir, types.path)
  }
  if (entries.size > 0) return [...entries.values()]
  throw refusal(
    `package.json exports no script from ${projectPath(root, outdir)}/`,
    'Add "exports" to it, or set "lib.entry".',
  )
}
