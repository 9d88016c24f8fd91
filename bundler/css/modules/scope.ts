import { hash } from 'node:crypto'
import type { Settings } from '../../options/settings.ts'
import { replace, type Edit } from '../../text/edits.ts'
import type { Requests } from '../requests.ts'
import { FOREIGN_PLACEHOLDERS, foreignPlaceholder, type ForeignName } from '../../records/style.ts'
import { printName, valueOf, type Token } from '../tokens.ts'

/** Another class of this file, or text that is ready: a global name or the placeholder of a foreign one. */
export type Composed = { readonly local: string } | string

/** The names of one CSS module, and the edits that put them in place. */
export class Scope {
  readonly edits: Edit[] = []
  /** Each local name, with what it composes. */
  readonly locals = new Map<string, Composed[]>()
  /** What `@value` and `:export` define. */
  readonly values = new Map<string, string>()
  readonly foreignNames: ForeignName[] = []
  readonly #id: string
  readonly #packageName: string
  readonly #isMinified: boolean
  readonly #requests: Requests

  constructor(id: string, settings: Settings, requests: Requests) {
    this.#id = id
    this.#packageName = settings.packageName
    this.#isMinified = settings.minifyIdentifiers
    this.#requests = requests
  }

  /** It depends on the package, the module's id and the name alone, so no edit of a rule changes what scripts have imported. */
  uniqueName(name: string): string {
    const digest = hash('sha1', `${this.#packageName}${this.#id}\0${name}`, 'base64')
      .replace(/[+/]/g, '')
      .replace(/^\d+/, '')
    if (this.#isMinified) return digest.slice(0, 7)
    const stem = /([^/:.]*)[^/]*$/.exec(this.#id.replace(/\?.*/, ''))?.[1] ?? ''
    return `${stem.replace(/[^\w-]/g, '').replace(/^[\d-]/, '_$&')}_${name.replace(/\s/g, '-')}_${digest.slice(0, 6)}`
  }

  rename(token: Token): void {
    const name = valueOf(token)
    // A name from another module is unique already.
    if (name.search(FOREIGN_PLACEHOLDERS) === 0) return
    if (!this.locals.has(name)) this.locals.set(name, [])
    this.edits.push(replace(token, printName(this.uniqueName(name))))
  }

  /** Gives the placeholder for a name of the module that `file` points to. */
  takeFrom(file: Token, name: string): string {
    const importIndex = this.#requests.add('composes-from', valueOf(file), file)
    return foreignPlaceholder(this.foreignNames.push({ importIndex, name }) - 1)
  }
}
