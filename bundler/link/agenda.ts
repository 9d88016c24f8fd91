import type { Naming } from '../options/output-names.ts'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type Entry, type LoadedModule } from '../records/module.ts'
import type { Reference } from '../records/requests.ts'
import type { OutputNamer } from './output/namer.ts'
import { namingOfModule } from './output/names.ts'
import type { Output } from './output/output.ts'
import type { Page } from './output/pages.ts'
import type { Sheet } from './output/styles.ts'

/** A script that starts a program. */
export interface ScriptEntry {
  readonly module: LoadedModule
  readonly file: Output
  readonly naming: Naming
  /** A page loads it, so nothing reads its exports, and its stylesheets can come in several files. */
  readonly isOnPage: boolean
}

/** What is to be made. It grows while programs are linked, when live code holds the URL of a worker or a stylesheet. */
export class Agenda {
  /** The entries of each are linked together. */
  readonly programs: ScriptEntry[][] = []
  readonly sheets: Sheet[] = []
  readonly pages: Page[] = []
  readonly #namer: OutputNamer
  readonly #settings: Settings
  readonly #referents = new Map<string, Output>()
  /** With `splitting`, the entries that share chunks. */
  readonly #together: ScriptEntry[] = []

  constructor(entries: readonly Entry[], namer: OutputNamer, settings: Settings) {
    this.#namer = namer
    this.#settings = settings
    for (const entry of entries) if (isLoaded(entry.module)) this.#addEntry(entry, entry.module)
    if (this.#together.length > 0) this.programs.unshift(this.#together)
  }

  /** The output whose URL a `file` or `url` module exports. */
  outputBehind(module: LoadedModule): Output | undefined {
    if (module.record.asset) return this.#namer.assetOf(module)
    const [target] = module.targets
    const as = module.record.imports[0]?.reference
    return as && isLoaded(target) ? this.#referent(target, as === 'module' ? 'worker' : as) : undefined
  }

  #addEntry(entry: Entry, module: LoadedModule): void {
    const namer = this.#namer
    const { loader, style, imports } = module.record
    if (loader === 'copy' || (namer.isApp && loader === 'file')) return void namer.assetOf(module, entry)
    if (loader === 'html') {
      const file = namer.page(entry, module)
      const firstScript = imports.findIndex(({ reference }) => reference === 'module')
      const referents = imports.map(({ specifier, reference = 'asset' }, index) => {
        const target = module.targets[index]
        return isLoaded(target)
          ? this.#referent(target, reference, index === firstScript ? module : undefined)
          : specifier
      })
      return void this.pages.push({ module, file, referents })
    }
    const naming = namer.namingOfEntry(entry)
    const file = namer.entry({ ...naming, kind: style ? 'style' : 'script', source: module })
    if (style) this.sheets.push({ file, modules: [module] })
    else this.#addScript({ module, file, naming, isOnPage: false }, true)
  }

  #referent(module: LoadedModule, as: Reference['as'], page?: LoadedModule): Output {
    const key = `${as} ${module.id}`
    let file = this.#referents.get(key)
    if (!file) this.#referents.set(key, (file = this.#addReferent(module, as, page)))
    return file
  }

  #addReferent(module: LoadedModule, as: Reference['as'], page: LoadedModule | undefined): Output {
    const namer = this.#namer
    if (as === 'asset' || module.record.asset) return namer.assetOf(module)
    const naming = namingOfModule(module, namer.outbase)
    const subject = { ...naming, kind: as === 'style' ? 'style' : 'script', source: module, page } as const
    const file = as === 'worker' ? namer.chunk(subject) : namer.onPage(subject)
    if (as === 'style') this.sheets.push({ file, modules: [module] })
    else this.#addScript({ module, file, naming, isOnPage: as === 'module' }, as === 'module')
    return file
  }

  #addScript(entry: ScriptEntry, canShare: boolean): void {
    const isRepeat = (): boolean => this.#together.some(({ module }) => module === entry.module)
    if (canShare && this.#settings.splitting && !isRepeat()) this.#together.push(entry)
    else this.programs.push([entry])
  }
}
