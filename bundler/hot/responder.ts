import { readFile } from 'node:fs/promises'
import { extname } from 'node:path'
import { RUNTIME_PATH, SERVER_STYLES, type Version } from '../../client-runtime/protocol.ts'
import type { PluginHost } from '../host/host.ts'
import { renderPage } from '../host/render-page.ts'
import type { LinkedReference } from '../host/types.ts'
import { noProblems } from '../messages/message.ts'
import { isLoaded, isModule, type Entry, type LoadedModule, type Module } from '../records/module.ts'
import type { Plan } from '../scan/plan.ts'
import type { OriginalPosition, SourceMap } from '../text/source-map.ts'
import type { ClientFiles } from './client-files.ts'
import { NO_SHIPMENT, writeEntryScript, writeLoadScript, type ScriptContext, type Shipment } from './deliveries.ts'
import type { History } from './history.ts'
import type { Packs } from './packs.ts'
import type { Rounds } from './rounds.ts'
import type { HotOptions, HotOutput, ServerSession } from './types.ts'
import type { Urls } from './urls.ts'
import type { Writer } from './writer.ts'

/** What a page with no module of its own loads, and so the name that updates know such pages by. */
export const BARE_CLIENT = `${RUNTIME_PATH}client.js`

const RELOAD = 'location.reload();\nexport default () => {};\n'

/** What the outputs are made from. */
export interface ResponderSources {
  readonly options: HotOptions
  readonly host: PluginHost
  readonly rounds: Rounds
  readonly urls: Urls
  readonly packs: Packs
  readonly writer: Writer
  readonly history: History
  readonly client: ClientFiles
  version(): Version
  serverSide(): ServerSession | undefined
  /** Compiles the module if it is new, and gives what a page needs to run it. Call it between builds. */
  ship(module: Module | undefined, as: 'entry' | 'import', hostId: string): Promise<Shipment>
}

const fresh = (contents: string | Uint8Array, extension: string): HotOutput => ({
  contents,
  extension,
  immutable: false,
})
const lasting = (contents: string | Uint8Array, extension: string): HotOutput => ({
  contents,
  extension,
  immutable: true,
})

/** Answers for each path that the hot linker has given out. */
export class Responder {
  readonly #from: ResponderSources

  constructor(sources: ResponderSources) {
    this.#from = sources
  }

  async find(path: string, query: URLSearchParams): Promise<HotOutput | undefined> {
    const { rounds, writer } = this.#from
    if (!path.startsWith(RUNTIME_PATH)) return this.#findEntry(path)
    const inner = path.slice(RUNTIME_PATH.length)
    const hashed = this.#findHashed(inner)
    if (hashed) return hashed
    if (inner === SERVER_STYLES) return fresh((await this.#from.serverSide()?.styles()) ?? '', '.css')
    if (!inner.endsWith('.map') || inner.startsWith('files/'))
      return rounds.whenIdle(() => this.#findCurrent(inner, query))
    const map = await rounds.whenIdle(() => this.#mapOf(path.slice(0, -'.map'.length)))
    return map && fresh(writer.serialise(map), '.json')
  }

  trace(path: string, line: number, column: number): OriginalPosition | undefined {
    const plans = this.#plansAt(path)
    return plans && this.#from.writer.trace(plans, line, column)
  }

  #mapOf(path: string): SourceMap | undefined {
    const { writer } = this.#from
    const [folder, name = ''] = path.slice(RUNTIME_PATH.length).split('/')
    const sheet = folder === 'styles' ? this.#moduleAt(name) : undefined
    if (sheet?.record.style) return writer.sheetMap(sheet)
    const plans = this.#plansAt(path)
    return plans && writer.packMap(plans)
  }

  #plansAt(path: string): readonly Plan[] | undefined {
    const { packs, history } = this.#from
    const [folder, name = ''] = path.slice(RUNTIME_PATH.length).split('/')
    return (folder === 'packs' ? packs.find(name) : folder === 'updates' ? history.find(parseInt(name)) : undefined)
      ?.plans
  }

  /** These never change, so they need not wait for a build. */
  #findHashed(path: string): HotOutput | undefined {
    const [folder, name = ''] = path.split('/')
    const client = this.#from.client.find(path)
    if (client !== undefined) return lasting(client, '.js')
    if (!name.endsWith('.js')) return undefined
    if (folder === 'packs') {
      const pack = this.#from.packs.find(name)
      // Edits have overtaken the page that asks for it.
      return pack ? lasting(pack.contents, '.js') : fresh(RELOAD, '.js')
    }
    if (folder !== 'updates') return undefined
    const update = this.#from.history.find(parseInt(name))
    return fresh(update ? `export default ${update.message.code}\n//# sourceMappingURL=${name}.map\n` : RELOAD, '.js')
  }

  async #findCurrent(path: string, query: URLSearchParams): Promise<HotOutput | undefined> {
    const { rounds, history, urls, writer, ship } = this.#from
    const module = rounds.scanner.modules.get(query.get('id') ?? '')
    const hostId = query.get('host') ?? ''
    switch (path) {
      case 'client.js':
        return this.#entryScript(NO_SHIPMENT, BARE_CLIENT, rounds.errors.length > 0)
      case 'entry.js':
        if (Number(query.get('update') ?? Infinity) < history.lastPageChange) return fresh(RELOAD, '.js')
        return this.#entryScript(await ship(module, 'entry', hostId), hostId)
      case 'load.js':
        return fresh(writeLoadScript(await ship(module, 'import', hostId), this.#scriptContext()), '.js')
    }
    const [folder, token, digest] = path.split('/')
    const file = this.#moduleAt(token)
    if (folder === 'styles' && file?.record.style) return fresh(writer.sheet(file), '.css')
    if (folder !== 'files' || !file?.record.asset) return undefined
    return (urls.ofAsset(file).includes(`/${digest}/`) ? lasting : fresh)(file.record.asset, extname(file.key.path))
  }

  async #findEntry(path: string): Promise<HotOutput | undefined> {
    const { rounds, host, writer, ship } = this.#from
    const module = await rounds.whenIdle(
      () => rounds.graph.entries.find(entry => pathOf(entry) === path || entry.module.id === path)?.module,
    )
    if (!module) {
      const emitted = host.additions.files.get(path)
      if (emitted) return fresh('from' in emitted ? await readFile(emitted.from) : emitted, extname(path))
      return path === 'index.html' && rounds.errors.length > 0 ? this.#errorPage() : undefined
    }
    if (!isLoaded(module) && /\.html?$/i.test(path)) return this.#errorPage()
    if (isLoaded(module) && module.record.loader === 'html') return this.#page(module)
    if (isLoaded(module) && module.record.style) return fresh(writer.sheet(module), '.css')
    if (module.record?.asset) return fresh(module.record.asset, extname(path))
    return rounds.whenIdle(async () => this.#entryScript(await ship(module, 'entry', ''), ''))
  }

  async #page(page: LoadedModule): Promise<HotOutput> {
    const { host, rounds } = this.#from
    const { snapshot, references } = await rounds.whenIdle(async () => {
      const linked: LinkedReference[] = []
      for (const index of page.record?.imports.keys() ?? []) linked.push(await this.#linkReference(page, index))
      return { snapshot: { ...page }, references: linked }
    })
    if (!isLoaded(snapshot)) return this.#errorPage()
    const problems = noProblems()
    const html = await renderPage(host, snapshot, references, problems)
    // A hook may have had the page loaded again.
    if (await rounds.whenIdle(() => page.record !== snapshot.record && isLoaded(page))) return this.#page(page)
    rounds.tell(problems)
    return fresh(html, '.html')
  }

  async #linkReference(page: LoadedModule, index: number): Promise<LinkedReference> {
    const { urls, history, ship } = this.#from
    const { reference, specifier } = page.record.imports[index]
    const target = page.targets[index]
    const plain = (url: string): LinkedReference => ({ url, styles: [], preloads: [] })
    if (!isModule(target)) return plain(target?.path ?? (reference === 'module' ? urls.base + BARE_CLIENT : specifier))
    if (reference === 'asset') return plain(urls.ofAsset(target))
    if (reference === 'style') return plain(urls.ofSheet(target))
    const { packUrls } = await ship(target, 'entry', page.id)
    const preloads = [...packUrls, urls.runtime + this.#from.client.main]
    return { url: urls.ofEntry(target, page, history.latest), styles: [], preloads }
  }

  /** For when the page itself cannot be built: it shows the overlay, and reloads on the fix. */
  #errorPage(): HotOutput {
    const script = encodeURI(this.#from.urls.base + BARE_CLIENT)
    return fresh(
      `<!doctype html>\n<meta charset="utf-8">\n<title>devsrv</title>\n<script type="module" src="${script}"></script>\n`,
      '.html',
    )
  }

  #entryScript(shipment: Shipment, host: string, isBlocked = shipment.roots.length === 0): HotOutput {
    const { urls, options } = this.#from
    const boot = { base: urls.base, transport: options.transport, overlay: options.overlay, host, isBlocked }
    return fresh(writeEntryScript(shipment, boot, urls.runtime + this.#from.client.main, this.#scriptContext()), '.js')
  }

  #scriptContext(): ScriptContext {
    return { version: this.#from.version(), urls: this.#from.urls, root: this.#from.rounds.scanner.settings.root }
  }

  #moduleAt(token: string): LoadedModule | undefined {
    const { rounds, urls, serverSide } = this.#from
    const id = urls.idFor(token) ?? ''
    const module = rounds.scanner.modules.get(id) ?? serverSide()?.scanner.modules.get(id)
    return isLoaded(module) ? module : undefined
  }
}

export function pathOf({ module, out }: Entry): string {
  if (out === undefined) return module.id
  if (module.record?.asset) return out + extname(module.key.path)
  return out + (module.record?.style ? '.css' : /\.html?$/i.test(module.key.path) ? '.html' : '.js')
}
