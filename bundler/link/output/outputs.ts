import { basename, dirname, extname, isAbsolute, join, relative, resolve } from 'node:path'
import type { Settings } from '../../options/settings.ts'
import { isRelativeSpecifier, withForwardSlashes } from '../../paths.ts'
import type { Entry, LoadedModule } from '../../records/module.ts'
import { hashAsset, placeholderFor } from './hash.ts'
import { entryPath, fillTemplate, namingOfModule, namingOfPath, outbaseOf, type Naming } from './names.ts'
import type { Language, Output, OutputImport } from './output.ts'

/** The files of one build: it names them, and spells their paths for one another. */
export class Outputs {
  readonly all: Output[] = []
  readonly outdir: string
  readonly outbase: string
  readonly hasPages: boolean
  /** There is no `publicPath` that is right from everywhere. */
  readonly hasRelativeUrls: boolean
  readonly #settings: Settings
  readonly #assets = new Map<string, Output>()

  constructor(entries: readonly Entry[], settings: Settings) {
    const { root, outfile, outdir = '', publicPath } = settings
    this.#settings = settings
    this.outdir = outfile ? dirname(resolve(root, outfile)) : resolve(root, outdir)
    this.outbase = outbaseOf(entries, settings)
    this.hasPages = entries.some(entry => entry.module.record?.loader === 'html')
    this.hasRelativeUrls = !publicPath || (this.hasPages && isRelativeSpecifier(publicPath))
  }

  namingOfEntry(entry: Entry): Naming {
    const { outfile } = this.#settings
    if (outfile) return { dir: '', name: basename(outfile, extname(outfile)) }
    if (entry.out === undefined) return namingOfPath(entryPath(entry, this.#settings), this.outbase)
    const out = isAbsolute(entry.out) ? relative(this.outdir, entry.out) : entry.out
    return { dir: withForwardSlashes(dirname(out)), name: basename(out) }
  }

  extensionOf(language: Language): string {
    return this.#settings.outExtension?.[`.${language}`] ?? `.${language}`
  }

  /** The file of an entry point. `extension` is what it has unless `outfile` says otherwise. */
  addEntry(entry: Entry, extension: string): Output {
    const { outfile } = this.#settings
    return this.addBesideEntry(this.namingOfEntry(entry), outfile ? extname(outfile) : extension)
  }

  addBesideEntry(naming: Naming, extension: string): Output {
    return this.add(this.#settings.entryNames || '[dir]/[name]', naming, extension)
  }

  addChunk(naming: Naming, language: Language): Output {
    return this.add(this.#settings.chunkNames || '[name]-[hash]', naming, this.extensionOf(language))
  }

  add(template: string, naming: Naming, extension: string): Output {
    const placeholder = placeholderFor(this.all.length)
    const output: Output = {
      path: join(this.outdir, fillTemplate(template, naming, placeholder, extension)),
      placeholder,
      language: undefined,
      contents: '',
      map: undefined,
      legalText: undefined,
      references: new Set(),
      imports: [],
      exports: [],
      inputs: new Map(),
      entryPoint: undefined,
      cssBundle: undefined,
    }
    this.all.push(output)
    return output
  }

  /** The copy of a module's file. One file gets one copy, whatever suffixes it is imported with. */
  assetOf(module: LoadedModule, entry?: Entry): Output {
    const { key, record } = module
    const contents = record.asset ?? Buffer.from(record.source)
    const known = this.#assets.get(`${key.namespace}:${key.path}`)
    if (known && !entry && Buffer.compare(known.contents as Uint8Array, contents) === 0) return known
    const extension = extname(key.namespace === 'file' ? key.path : key.path.replace(/[?#].*/s, ''))
    const template = this.#settings.assetNames || '[name]-[hash]'
    const output = entry
      ? this.addEntry(entry, extension)
      : this.add(template, namingOfModule(module, this.outbase), extension)
    output.contents = contents
    output.inputs.set(module, contents.length)
    hashAsset(output)
    this.#assets.set(`${key.namespace}:${key.path}`, output)
    return output
  }

  /** The URL of one output in another. With `kind`, the metafile lists it as an import. */
  url(from: Output, to: Output, kind?: OutputImport['kind']): string {
    return this.#spell(from, to, kind, this.hasRelativeUrls)
  }

  /** The same for an import between scripts, which in an app is always relative. */
  importPath(from: Output, to: Output, kind?: OutputImport['kind']): string {
    return this.#spell(from, to, kind, this.hasRelativeUrls || this.hasPages)
  }

  relativePath(from: Output, path: string): string {
    const steps = withForwardSlashes(relative(dirname(from.path), path))
    return isRelativeSpecifier(steps) ? steps : `./${steps}`
  }

  #spell(from: Output, to: Output, kind: OutputImport['kind'] | undefined, isRelative: boolean): string {
    from.references.add(to)
    if (kind) from.imports.push({ target: to, kind })
    const escape = (path: string): string => (this.hasPages ? path.replace(/[%#? ]/g, encodeURIComponent) : path)
    if (isRelative) return escape(this.relativePath(from, to.path))
    return `${this.#settings.publicPath?.replace(/\/$/, '')}/${escape(withForwardSlashes(relative(this.outdir, to.path)))}`
  }
}
