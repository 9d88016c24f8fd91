import { readdirSync, readFileSync } from 'node:fs'
import { shortHash } from './urls.ts'

const FOLDER = new URL('../../client-runtime/', import.meta.url)

/** The compiled client runtime, which pages load as plain ES modules. */
export class ClientFiles {
  readonly #contents = new Map<string, string>()
  /** The folder that they are served from, below the runtime's path. */
  readonly folder: string
  /** The files that `main.js` needs at once, itself first. */
  readonly eager: readonly string[]

  constructor() {
    for (const name of readdirSync(FOLDER))
      if (name.endsWith('.js')) this.#contents.set(name, readFileSync(new URL(name, FOLDER), 'utf8'))
    this.folder = `client/${shortHash([...this.#contents.values()].join(''))}/`
    const eager = new Set(['main.js'])
    for (const name of eager) {
      for (const [, imported] of this.#contents.get(name)?.matchAll(/^import .* from ["']\.\/(.+)["']/gm) ?? [])
        eager.add(imported)
    }
    this.eager = [...eager].map(name => this.folder + name)
  }

  find(path: string): string | undefined {
    return path.startsWith(this.folder) ? this.#contents.get(path.slice(this.folder.length)) : undefined
  }
}
