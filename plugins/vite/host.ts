import type { Server } from 'node:http'
import type { PluginBuild, Untyped } from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { Emitted } from './emitted.ts'
import { Ids } from './ids.ts'
import type { ViteConfig, ViteProject } from './project.ts'

/** What only the dev server around the bundler can do. */
export interface ServerServices {
  /** Stands for the server that listens, and is unset inside someone else's. */
  readonly httpServer: Server | undefined
  urls(): { readonly local: readonly string[]; readonly network: readonly string[] } | undefined
  restart(): Promise<void>
  close(): Promise<void>
  transformIndexHtml(url: string, html: string, originalUrl?: string): Promise<string>
  ssrLoadModule(url: string): Promise<Record<string, Untyped>>
}

/** What Vite's plugins have said of one module of one environment. */
export interface ModuleNotes {
  meta: Record<string, unknown>
  /** A plugin has loaded or changed it, so it is a script whatever its extension. */
  isScript: boolean
}

/** All that the adapters of one project's plugins share. */
export class ViteHost {
  readonly project: ViteProject
  readonly config: ViteConfig
  readonly build: PluginBuild
  readonly ids: Ids
  readonly emitted: Emitted
  /** What plugins have put in the place of a stylesheet's text. */
  readonly sheets = new Map<string, string>()
  /** What plugins see of the dev server, and of each environment. */
  server: ViteConfig | undefined
  /** While the hooks of an update run, the modules that they invalidate. */
  invalidated: Set<string> | undefined
  /** The ids that plugins have loaded, by what comes before the query. To Vite, that is a virtual module's file. */
  readonly loaded = new Map<string, Set<string>>()
  readonly environments = new Map<string, ViteConfig>()
  readonly #notes = new Map<string, ModuleNotes>()

  constructor(project: ViteProject, build: PluginBuild) {
    this.project = project
    this.config = project.config
    this.build = build
    this.ids = new Ids(rootOf(build))
    this.emitted = new Emitted(build, project.config.base)
  }

  get environment(): ViteConfig {
    return this.environments.get(this.build.environment) as ViteConfig
  }

  get isServerSide(): boolean {
    return this.build.environment === 'ssr'
  }

  notesOf(id: string, environment = this.build.environment): ModuleNotes {
    const key = `${environment} ${id}`
    let notes = this.#notes.get(key)
    if (!notes) this.#notes.set(key, (notes = { meta: {}, isScript: false }))
    return notes
  }

  /** A module in the shape that Rollup gives it. */
  infoOf(id: string, environment = this.build.environment): ViteConfig | null {
    const info = this.build.graph(environment)?.getModuleInfo(this.ids.toFull(id))
    const meta = this.#notes.get(`${environment} ${id}`)?.meta
    if (!info) return meta ? { id, meta, importers: [], importedIds: [], isEntry: false, code: null } : null
    const extras = { id, isExternal: false, isIncluded: null, attributes: {}, syntheticNamedExports: false }
    const lists = ['importedIds', 'dynamicallyImportedIds', 'importers', 'dynamicImporters'] as const
    return Object.create(info, {
      ...Object.getOwnPropertyDescriptors(extras),
      meta: { get: () => this.notesOf(id, environment).meta },
      hasDefaultExport: { get: () => info.exports.includes('default') },
      ...Object.fromEntries(lists.map(name => [name, { get: () => info[name].map(each => this.ids.fromFull(each)) }])),
    })
  }
}

/** Members that throw an error which names them, and the plugin if that is known. */
export function lacking(owner: string, names: string, plugin?: string): Record<string, () => never> {
  const refuse = (name: string) => (): never => {
    throw new Error(
      `${plugin ? `The plugin "${plugin}"` : 'A plugin'} calls ${owner}.${name}(), which devsrv does not have`,
    )
  }
  return Object.fromEntries(names.split(' ').map(name => [name, refuse(name)]))
}
