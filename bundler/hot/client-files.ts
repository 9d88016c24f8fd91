import { readdirSync, readFileSync } from 'node:fs'
import { shortHash } from './urls.ts'

/** The build bundles the client runtime into here: `main.js`, and what that loads on demand. */
const FOLDER = new URL('../../client/', import.meta.url)

export class ClientFiles {
  readonly #contents = new Map(readdirSync(FOLDER).map(name => [name, readFileSync(new URL(name, FOLDER), 'utf8')]))
  readonly #folder = `client/${shortHash([...this.#contents.values()].join(''))}/`
  /** Its path below the runtime's. */
  readonly main = `${this.#folder}main.js`

  find(path: string): string | undefined {
    return path.startsWith(this.#folder) ? this.#contents.get(path.slice(this.#folder.length)) : undefined
  }
}
