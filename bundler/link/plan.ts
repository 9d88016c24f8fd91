import { extname } from 'node:path'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type Entry, type LoadedModule } from '../records/module.ts'
import type { Reference } from '../records/requests.ts'
import { namingOfModule, type Naming } from './output/names.ts'
import type { Output } from './output/output.ts'
import type { Outputs } from './output/outputs.ts'
import type { Page, Referent } from './output/pages.ts'
import type { Sheet } from './output/styles.ts'

/** A script that starts a program. Linking fills in the files that come with it. */
export interface ScriptEntry extends Referent {
  readonly module: LoadedModule
  readonly naming: Naming
  /** A page loads it, so nothing reads its exports, and its stylesheets can come in several files. */
  readonly isOnPage: boolean
}

/** What is to be made. Linking a program adds to it, when live code holds the URL of a worker or a stylesheet. */
export class Plan {
  /** The entries of each are linked together. */
  readonly programs: ScriptEntry[][] = []
  readonly sheets: Sheet[] = []
  readonly pages: Page[] = []
  readonly #outputs: Outputs
  readonly #settings: Settings
  readonly #referents = new Map<string, Referent>()
  /** With `splitting`, the entries that share chunks. */
  readonly #together: ScriptEntry[] = []

  constructor(entries: readonly Entry[], outputs: Outputs, settings: Settings) {
    this.#outputs = outputs
    this.#settings = settings
    for (const entry of entries) if (isLoaded(entry.module)) this.#addEntry(entry, entry.module)
    if (this.#together.length > 0) this.programs.unshift(this.#together)
  }

  /** The output whose URL a `file` or `url` module exports. */
  outputBehind(module: LoadedModule): Output | undefined {
    if (module.record.asset) return this.#outputs.assetOf(module)
    const [target] = module.targets
    const as = module.record.imports[0]?.reference
    return as && isLoaded(target) ? this.#referent(target, as === 'module' ? 'worker' : as).file : undefined
  }

  #addEntry(entry: Entry, module: LoadedModule): void {
    const outputs = this.#outputs
    const { loader, style } = module.record
    const naming = outputs.namingOfEntry(entry)
    let file: Output
    if (loader === 'copy') file = outputs.assetOf(module, entry)
    else if (loader === 'html') {
      file = outputs.add('[dir]/[name]', naming, extname(this.#settings.outfile ?? module.key.path) || '.html')
      const referents = module.record.imports.map(({ specifier, reference }, index) => {
        const target = module.targets[index]
        return isLoaded(target) ? this.#referent(target, reference ?? 'asset') : specifier
      })
      this.pages.push({ module, file, referents })
    } else {
      file = outputs.addEntry(entry, outputs.extensionOf(style ? 'css' : 'js'))
      if (style) this.sheets.push({ file, modules: [module] })
      else this.#addScript({ module, file, naming, isOnPage: false, styles: [], preloads: [] }, true)
    }
    file.entryPoint = module
  }

  #referent(module: LoadedModule, as: Reference['as']): Referent {
    const key = `${as} ${module.id}`
    let referent = this.#referents.get(key)
    if (!referent) this.#referents.set(key, (referent = this.#addReferent(module, as)))
    return referent
  }

  #addReferent(module: LoadedModule, as: Reference['as']): Referent {
    const outputs = this.#outputs
    if (as === 'asset' || module.record.asset) return { file: outputs.assetOf(module), styles: [], preloads: [] }
    const naming = namingOfModule(module, outputs.outbase)
    const template = (as === 'worker' ? this.#settings.chunkNames : this.#settings.entryNames) || '[name]-[hash]'
    const file = outputs.add(template, naming, outputs.extensionOf(as === 'style' ? 'css' : 'js'))
    const referent: ScriptEntry = { module, file, naming, isOnPage: as === 'module', styles: [], preloads: [] }
    file.entryPoint = module
    if (as === 'style') this.sheets.push({ file, modules: [module] })
    else this.#addScript(referent, as === 'module')
    return referent
  }

  #addScript(entry: ScriptEntry, canShare: boolean): void {
    const isRepeat = (): boolean => this.#together.some(({ module }) => module === entry.module)
    if (canShare && this.#settings.splitting && !isRepeat()) this.#together.push(entry)
    else this.programs.push([entry])
  }
}
