import { dirname, isAbsolute, relative } from 'node:path'
import { withForwardSlashes } from '../../bundler/public.ts'

/** The imports that generated code needs, each under a variable that no author would choose. */
export class Imports {
  readonly #importer: string
  readonly #purpose: string
  readonly #variables = new Map<string, string>()

  /** Plugins that add to one file each name another `purpose`, so that their variables differ. */
  constructor(importer: string, purpose = 'asset') {
    this.#purpose = purpose
    this.#importer = importer
  }

  /** Gives the variable for an export of a file. */
  add(file: string, query: string, name = 'default'): string {
    const path = withForwardSlashes(relative(dirname(this.#importer), file))
    const specifier = (path.startsWith('../') || isAbsolute(path) ? path : `./${path}`) + query
    const variable = `__devsrv_${this.#purpose}${this.#variables.size}`
    const key = `${name} from ${JSON.stringify(specifier)}`
    if (!this.#variables.has(key)) this.#variables.set(key, variable)
    return this.#variables.get(key) ?? variable
  }

  print(): string {
    return Array.from(
      this.#variables,
      ([key, variable]) => `import { ${key.replace(' ', ` as ${variable} } `)};\n`,
    ).join('')
  }
}
