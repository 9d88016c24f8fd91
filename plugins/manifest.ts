import { basename, isAbsolute, resolve } from 'node:path'
import { problem, projectPath, type BundleFile, type Plugin } from '../bundler/public.ts'

export interface ManifestOptions {
  readonly root: string
  readonly outdir: string
  /** Below `outdir`. */
  readonly name: string
  /** A page's key leads to its script, as in Vite, and not to the page. */
  readonly pagesAreScripts?: boolean
}

/** The shape of Vite's manifest, which backends' helpers already read. */
interface ManifestEntry {
  file: string
  name?: string
  src?: string
  isEntry?: true
  isDynamicEntry?: true
  /** Keys of the manifest. */
  imports?: readonly string[]
  dynamicImports?: readonly string[]
  /** Paths below the output folder, like `file`. */
  css?: readonly string[]
  assets?: readonly string[]
}

/** Writes which outputs each source became, for a backend that renders the pages itself. */
export function manifest(options: ManifestOptions): Plugin {
  const path = resolve(options.outdir, options.name)
  return {
    name: 'devsrv:manifest',
    setup(build) {
      build.initialOptions.cssSplitting ??= true
      // A template may name an image that a script imports only to have it built.
      build.initialOptions.keepAssets ??= true
      build.onBundle({ order: 50 }, ({ files }) => {
        if (build.graph()?.idsOfFile(path).length || files.some(file => resolve(options.outdir, file.path) === path)) {
          const text = `The manifest "${options.name}" has the path of another file of the build`
          return { errors: [problem('overwrites-input', text, null, 'Give "manifest" another name.')] }
        }
        const contents = `${JSON.stringify(describeOutputs(files, options), null, 2)}\n`
        return { files: [...files, { path: options.name, contents }] }
      })
    },
  }
}

function describeOutputs(
  files: readonly BundleFile[],
  { root, pagesAreScripts }: ManifestOptions,
): Record<string, ManifestEntry> {
  const byPath = new Map(files.map(file => [file.path, file]))
  const lazy = new Set(files.flatMap(file => file.lazyImports))
  const pageOf = new Map(
    files.flatMap(page => {
      const script = pagesAreScripts && page.kind === 'page' && page.imports.find(path => byPath.has(path))
      return script ? [[script, page] as const] : []
    }),
  )
  const sourceOf = (file: BundleFile): string | undefined => {
    const { source } = pageOf.get(file.path) ?? file
    return source && (isAbsolute(source) ? projectPath(root, source) : source.replace(/^url:/, ''))
  }
  const keyOf = (file: BundleFile): string => sourceOf(file) ?? `_${basename(file.path)}`
  const keysOf = (paths: readonly string[]): string[] => paths.flatMap(path => byPath.get(path) ?? []).map(keyOf)
  const ifAny = (list: readonly string[]): readonly string[] | undefined => (list.length > 0 ? list : undefined)
  const isListed = ({ kind, source }: BundleFile): boolean =>
    kind === 'page' ? !pagesAreScripts : kind === 'style' ? source !== undefined : kind !== 'other'

  const entries = files.filter(isListed).map((file): [string, ManifestEntry] => {
    const inSheets = file.styles.flatMap(path => byPath.get(path)?.assets ?? [])
    const entry: ManifestEntry = {
      file: file.path,
      name: file.kind === 'script' ? (pageOf.get(file.path) ?? file).name : undefined,
      src: sourceOf(file),
      isEntry: file.isEntry || undefined,
      isDynamicEntry: lazy.has(file.path) || undefined,
      imports: ifAny(keysOf(file.imports)),
      dynamicImports: ifAny(keysOf(file.lazyImports)),
      css: ifAny(file.styles),
      assets: ifAny([...new Set([...file.assets, ...inSheets])]),
    }
    return [keyOf(file), entry]
  })
  return Object.fromEntries(entries)
}
