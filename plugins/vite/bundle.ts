// A build's files in the shape of Rollup's bundle, and back.
import { basename, posix, resolve } from 'node:path'
import { projectPath, type BundleFile, type OnBundleResult, type OutputInfo } from '../../bundler/public.ts'
import type { ViteHost } from './host.ts'
import type { ViteConfig } from './project.ts'

/** Vite names a page's script after the page, or after its key among the inputs. */
export function nameOfPage(page: string, { root, build }: ViteConfig): string {
  const { input } = build.rolldownOptions ?? build.rollupOptions ?? {}
  const inputs = typeof input === 'object' && !Array.isArray(input) ? Object.entries<string>(input ?? {}) : []
  const isPage = (path: string): boolean =>
    [resolve(root, path), resolve(root, `./${path}`), resolve(path)].includes(resolve(page))
  return inputs.find(([, path]) => isPage(path))?.[0] ?? basename(page).replace(/\.\w+$/, '')
}

export function chunkOf(info: OutputInfo, host: ViteHost): ViteConfig {
  const { ids } = host
  const modules = Object.entries(info.modules).map(([fullId, length]) => {
    const id = ids.fromFull(fullId)
    const module = {
      renderedLength: length,
      renderedExports: [],
      removedExports: [],
      get code() {
        return host.infoOf(id)?.code ?? null
      },
    }
    return [id, module] as const
  })
  return {
    type: 'chunk',
    fileName: info.path,
    preliminaryFileName: info.path,
    name: info.page ? nameOfPage(info.page, host.config) : info.name,
    facadeModuleId: info.page ?? (info.source ? ids.fromFull(info.source) : null),
    isEntry: info.isEntry,
    isDynamicEntry: !info.isEntry && info.source !== undefined,
    isImplicitEntry: false,
    modules: Object.fromEntries(modules),
    moduleIds: modules.map(([id]) => id),
    imports: [...info.imports],
    dynamicImports: [...info.lazyImports],
    exports: [...info.exports],
    importedBindings: {},
    implicitlyLoadedBefore: [],
    referencedFiles: [],
    viteMetadata: { importedCss: new Set(info.styles), importedAssets: new Set(info.assets) },
  }
}

const ORIGIN = Symbol('the file that an entry of the bundle was made from')

export function bundleOf(files: readonly BundleFile[], host: ViteHost): ViteConfig {
  const byPath = new Map(files.map(file => [file.path, file]))
  const entryFor = (file: BundleFile): ViteConfig => {
    const { path, contents, kind, source } = file
    const mapFile = byPath.get(`${path}.map`)
    if (kind === 'script') {
      const map = mapFile ? JSON.parse(Buffer.from(mapFile.contents).toString()) : null
      return { ...chunkOf(file, host), code: contents, map, sourcemapFileName: mapFile?.path ?? null }
    }
    const name = kind === 'other' || kind === 'page' ? host.emitted.names.get(path) : file.name + posix.extname(path)
    const origins = source ? [projectPath(host.ids.root, host.ids.fromFull(source).replace(/\?.*/, ''))] : []
    const names = { name, names: name ? [name] : [], originalFileName: origins[0] ?? null, originalFileNames: origins }
    return { type: 'asset', fileName: path, source: contents, needsCodeReference: false, ...names }
  }
  return Object.fromEntries(files.map(file => [file.path, { ...entryFor(file), [ORIGIN]: file }]))
}

export function filesOf(bundle: ViteConfig): NonNullable<OnBundleResult['files']> {
  return Object.values(bundle).map(entry => ({
    ...entry[ORIGIN],
    path: entry.fileName,
    contents: entry.type === 'chunk' ? entry.code : entry.source,
  }))
}
