import { dirname, relative } from 'node:path'
import { isRelativeSpecifier, withForwardSlashes } from '../../paths.ts'
import type { OutputNamer } from './namer.ts'
import type { Output, OutputImport } from './output.ts'

/** Spells the paths of other files for the text of one output, and lists those that it was asked for. */
export class Links {
  readonly from: Output
  readonly references = new Set<Output>()
  readonly imports: OutputImport[] = []
  readonly #namer: OutputNamer

  constructor(from: Output, namer: OutputNamer) {
    this.from = from
    this.#namer = namer
  }

  /** With `kind`, the metafile lists it as an import. */
  url(to: Output, kind?: OutputImport['kind']): string {
    return this.#spell(to, kind, this.#namer.hasRelativeUrls)
  }

  /** The same for an import between scripts, which in an app is always relative. */
  importPath(to: Output, kind?: OutputImport['kind']): string {
    return this.#spell(to, kind, this.#namer.hasRelativeUrls || this.#namer.isApp || this.#namer.isServerSide)
  }

  external(path: string, kind: OutputImport['kind']): string {
    this.imports.push({ target: path, kind })
    return path
  }

  relativePath(path: string): string {
    const steps = withForwardSlashes(relative(dirname(this.from.path), path))
    return isRelativeSpecifier(steps) ? steps : `./${steps}`
  }

  #spell(to: Output, kind: OutputImport['kind'] | undefined, isRelative: boolean): string {
    const { isApp, outdir, publicPath } = this.#namer
    this.references.add(to)
    if (kind) this.imports.push({ target: to, kind })
    const escape = (path: string): string => (isApp ? path.replace(/[%#? ]/g, encodeURIComponent) : path)
    if (isRelative) return escape(this.relativePath(to.path))
    return `${publicPath.replace(/\/$/, '')}/${escape(withForwardSlashes(relative(outdir, to.path)))}`
  }
}
