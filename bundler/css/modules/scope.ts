import { replace, type Edit } from '../../text/edits.ts'
import type { Requests } from '../requests.ts'
import { FOREIGN_PLACEHOLDERS, foreignPlaceholder, type ForeignName } from '../../records/style.ts'
import { printName, valueOf, type Token } from '../tokens.ts'
import { uniqueName, type ModuleSheet } from './names.ts'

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
  readonly sheet: ModuleSheet
  readonly #requests: Requests

  constructor(sheet: ModuleSheet, requests: Requests) {
    this.sheet = sheet
    this.#requests = requests
  }

  uniqueName(name: string): string {
    return uniqueName(name, this.sheet)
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
