import { basename, dirname, extname, isAbsolute, join, relative, resolve } from 'node:path'
import { assetPath, fillTemplate, shortHash, templateFor } from '../../options/output-names.ts'
import type { NamedOutput, Naming } from '../../options/output-names.ts'
import type { Settings } from '../../options/settings.ts'
import { isRelativeSpecifier, withForwardSlashes } from '../../paths.ts'
import { fullIdOf } from '../../records/module-info.ts'
import type { Entry, LoadedModule } from '../../records/module.ts'
import { placeholderFor } from './hash.ts'
import { entryPath, namingOfModule, namingOfPath, outbaseOf } from './names.ts'
import { NO_RELATIONS, wholeInput, type Output, type Written } from './output.ts'

/** What a new script or stylesheet is. */
export interface Subject extends Naming {
  readonly kind: 'script' | 'style'
  readonly source?: LoadedModule | undefined
  readonly page?: LoadedModule | undefined
  readonly modules?: readonly LoadedModule[]
}

/** Gives the files of one build their names. */
export class OutputNamer {
  readonly outdir: string
  readonly outbase: string
  readonly publicPath: string
  /** Its scripts run in pages that may be anywhere, and fetch their own files. */
  readonly isApp: boolean
  /** Its `publicPath` is for browsers, and its own imports are of files. */
  readonly isServerSide: boolean
  /** There is no `publicPath` that is right from everywhere. */
  readonly hasRelativeUrls: boolean
  /** Every output, in the order of naming. */
  readonly all: Output[] = []
  /** These are whole as soon as they are named. */
  readonly assets: Written[] = []
  readonly #settings: Settings
  readonly #assetsByFile = new Map<string, Written>()
  readonly #contentsByPath = new Map<string, Uint8Array>()
  readonly #takenPaths = new Set<string>()

  constructor(entries: readonly Entry[], settings: Settings) {
    const { root, outfile, outdir = '', publicPath = '', cssSplitting = false } = settings
    this.#settings = settings
    this.outdir = outfile ? dirname(resolve(root, outfile)) : resolve(root, outdir)
    this.outbase = outbaseOf(entries, settings)
    this.publicPath = publicPath
    this.isServerSide = settings.environment === 'ssr'
    this.isApp = cssSplitting || entries.some(entry => entry.module.record?.loader === 'html')
    this.hasRelativeUrls = !publicPath || (this.isApp && isRelativeSpecifier(publicPath))
  }

  namingOfEntry(entry: Entry): Naming {
    const { outfile } = this.#settings
    if (outfile) return { dir: '', name: basename(outfile, extname(outfile)) }
    if (entry.out === undefined) return namingOfPath(entryPath(entry, this.#settings), this.outbase)
    const out = isAbsolute(entry.out) ? relative(this.outdir, entry.out) : entry.out
    return { dir: withForwardSlashes(dirname(out)), name: basename(out) }
  }

  /** The file of an entry point. */
  entry(subject: Subject): Output {
    const { outfile, entryNames } = this.#settings
    return this.#add(subject, entryNames || '[dir]/[name]', true, outfile ? extname(outfile) : undefined)
  }

  /** The stylesheet of an entry's script. */
  besideEntry(naming: Naming): Output {
    return this.#add({ ...naming, kind: 'style' }, this.#settings.entryNames || '[dir]/[name]', false)
  }

  /** A script or a stylesheet that a page names. */
  onPage(subject: Subject): Output {
    return this.#add(subject, this.#settings.entryNames || '[name]-[hash]', true)
  }

  chunk(subject: Subject): Output {
    return this.#add(subject, this.#settings.chunkNames || '[name]-[hash]', false)
  }

  page(entry: Entry, source: LoadedModule): Output {
    const extension = extname(this.#settings.outfile ?? source.key.path) || '.html'
    const naming = this.namingOfEntry(entry)
    const path = join(this.outdir, naming.dir, naming.name + extension)
    return this.#list({ kind: 'page', path, placeholder: undefined, name: naming.name, source, isEntry: true })
  }

  /** The copy of a module's file. One file gets one copy, whatever suffixes it is imported with. */
  assetOf(module: LoadedModule, entry?: Entry): Output {
    const { key, record } = module
    const { outfile, entryNames } = this.#settings
    const contents = record.asset ?? Buffer.from(record.source)
    const known = this.#assetsByFile.get(`${key.namespace}:${key.path}`)
    if (known && !entry && Buffer.compare(known.contents as Uint8Array, contents) === 0) return known.file
    const extension = extname(
      (entry && outfile) || (key.namespace === 'file' ? key.path : key.path.replace(/[?#].*/s, '')),
    )
    const naming = entry ? this.namingOfEntry(entry) : namingOfModule(module, this.outbase)
    const source = fullIdOf({ ...key, suffix: '' })
    const named = { ...naming, kind: 'asset', extension, source, contents } as const
    const path = entry
      ? fillTemplate(`${entryNames || '[dir]/[name]'}[extname]`, named, length => shortHash(contents, length))
      : assetPath(named, this.#settings)
    const rival = this.#contentsByPath.get(path)
    const isCopy = rival && Buffer.compare(rival, contents) === 0
    if (!rival) this.#contentsByPath.set(path, contents)
    const file = this.#list({
      kind: 'asset',
      path: join(this.outdir, entry || isCopy ? path : this.#unique(path)),
      placeholder: undefined,
      name: naming.name,
      source: module,
      isEntry: entry !== undefined,
    })
    const written = { ...NO_RELATIONS, file, contents, inputs: wholeInput(module, contents.length) }
    this.assets.push(written)
    this.#assetsByFile.set(`${key.namespace}:${key.path}`, written)
    return file
  }

  #add(subject: Subject, usual: string, isEntry: boolean, fixedExtension?: string): Output {
    const { kind, dir, name, source, page, modules } = subject
    const language = kind === 'script' ? '.js' : '.css'
    const extension = fixedExtension ?? this.#settings.outExtension?.[language] ?? language
    const named: NamedOutput = {
      kind,
      dir,
      name,
      extension,
      isEntry,
      source: source && fullIdOf(source.key),
      page: page && fullIdOf(page.key),
      get modules() {
        return (modules ?? (source ? [source] : [])).map(({ key }) => fullIdOf(key))
      },
    }
    let placeholder: string | undefined
    const template = templateFor(named, usual, this.#settings)
    const path = fillTemplate(template, named, length => (placeholder ??= placeholderFor(this.all.length, length)))
    return this.#list({ kind, path: join(this.outdir, this.#unique(path)), placeholder, name, source, page, isEntry })
  }

  /** Where a function gives the names, one that is taken gets a number. Otherwise that is an error, later on. */
  #unique(wanted: string): string {
    if (!this.#settings.outputNames) return wanted
    let path = wanted
    for (let count = 2; this.#takenPaths.has(path.toLowerCase()); count++)
      path = wanted.replace(/(\.[^./]*)?$/, `${count}$1`)
    this.#takenPaths.add(path.toLowerCase())
    return path
  }

  #list(output: Output): Output {
    this.all.push(output)
    return output
  }
}
