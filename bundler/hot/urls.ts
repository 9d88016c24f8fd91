import { hash } from 'node:crypto'
import { basename } from 'node:path'
import { RUNTIME_PATH } from '../../client-runtime/protocol.ts'
import type { Module } from '../records/module.ts'

export const shortHash = (contents: string | Uint8Array): string => hash('sha1', contents).slice(0, 12)

/** Safe in an attribute, a CSS `url()` and a string. */
const encodeName = (name: string): string =>
  encodeURIComponent(name).replace(/[!'()*]/g, mark => `%${mark.charCodeAt(0).toString(16)}`)

/** Gives out the URLs of assets and linked stylesheets, and finds the module behind one again. */
export class Urls {
  readonly base: string
  readonly runtime: string
  readonly #assetHashes = new WeakMap<Uint8Array, string>()
  readonly #idsByToken = new Map<string, string>()

  constructor(base: string) {
    this.base = base
    this.runtime = base + RUNTIME_PATH
  }

  /** It carries the hash of the contents, so an edit to an asset changes whatever refers to it. */
  ofAsset(module: Module): string {
    const bytes = module.record?.asset ?? new Uint8Array()
    let digest = this.#assetHashes.get(bytes)
    if (!digest) this.#assetHashes.set(bytes, (digest = shortHash(bytes)))
    return `${this.runtime}files/${this.#tokenFor(module)}/${digest}/${encodeName(basename(module.key.path))}`
  }

  ofSheet(module: Module): string {
    return `${this.runtime}styles/${this.#tokenFor(module)}/${encodeName(basename(module.key.path).replace(/(\.\w+)?$/, '.css'))}`
  }

  /** The script that starts `module` in a page or a worker, which `host` names. */
  ofEntry(module: Module, host: Module, update?: number): string {
    const query = `id=${encodeName(module.id)}&host=${encodeName(host.id)}`
    return `${this.runtime}entry.js?${query}${update === undefined ? '' : `&update=${update}`}`
  }

  ofPack(name: string): string {
    return `${this.runtime}packs/${name}`
  }

  ofSource(id: string): string {
    return this.base + id.replace(/[%#]/g, encodeURIComponent)
  }

  idFor(token: string): string | undefined {
    return this.#idsByToken.get(token)
  }

  #tokenFor({ id }: Module): string {
    const token = shortHash(id)
    this.#idsByToken.set(token, id)
    return token
  }
}
