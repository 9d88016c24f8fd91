import type { OutputInfo, PluginBuild, Untyped } from '../../bundler/public.ts'

interface File {
  readonly type: 'asset' | 'chunk' | 'prebuilt-chunk'
  readonly id?: string
  readonly name?: string
  readonly fileName?: string
  readonly source?: string | Uint8Array
  readonly code?: string
}

const URL_MARKS = /import\.meta\.ROLL(?:UP|DOWN)_FILE_URL_(\w+)|__VITE_ASSET__(\w+?)__(?:\$_(.*?)__)?/g

/** The files that plugins emit, by the references that they get for them. */
export class Emitted {
  /** The chunks of the build, once they have names. */
  outputs: readonly OutputInfo[] = []
  /** The name that each asset was emitted with, by its path. */
  readonly names = new Map<string, string>()
  readonly #build: PluginBuild
  readonly #base: string
  readonly #files: (File & { path?: string })[] = []

  constructor(build: PluginBuild, base: string) {
    this.#build = build
    this.#base = base
  }

  add(file: File): string {
    const reference = `file${this.#files.push({ ...file }) - 1}`
    const contents = file.source ?? file.code
    if (file.type !== 'chunk') {
      if (contents !== undefined) this.setSource(reference, contents)
    } else if (!this.#build.hot && file.id) {
      this.#build.addEntryPoint({ in: file.id, out: file.name ?? file.fileName?.replace(/\.\w+$/, '') })
    }
    return reference
  }

  setSource(reference: string, contents: string | Uint8Array): void {
    const file = this.#find(reference)
    const { fileName: path, name = 'asset' } = file
    file.path = this.#build.emitFile(path ? { path, contents } : { name, contents })
    if (file.name) this.names.set(file.path, file.name)
  }

  pathOf(reference: string): string {
    const { path, fileName, id } = this.#find(reference)
    const known =
      path ?? fileName ?? this.outputs.find(({ source }) => id && source?.endsWith(id.replace(/^(\.\/|\0)/, '')))?.path
    if (known) return known
    throw new Error(`The emitted file "${reference}" has no name yet`)
  }

  /** The name that a plugin has asked for the chunk of a module. */
  fixedPathOf(source: string | undefined): string | undefined {
    return this.#files.find(({ type, id }) => type === 'chunk' && id && source?.endsWith(id.replace(/^(\.\/|\0)/, '')))
      ?.fileName
  }

  /** Puts the files' URLs in the place of Rollup's and Vite's marks for them. */
  fillUrls(code: string): string {
    if (!code.includes('_FILE_URL_') && !code.includes('__VITE_ASSET__')) return code
    let imports = ''
    const filled = code.replace(URL_MARKS, (_, expression?: string, inText?: string, tail: Untyped = '') => {
      const reference = expression ?? inText ?? ''
      const { type, id } = this.#find(reference)
      if (type === 'chunk') {
        imports += `\nimport __url_${reference} from ${JSON.stringify(`${id}?worker&url`)};`
        return `__url_${reference}`
      }
      const url = this.#base + this.pathOf(reference) + tail
      if (!expression) return url
      return this.#base === './'
        ? `new URL(${JSON.stringify(`.${url}`)} + "", import.meta.url).href`
        : JSON.stringify(url)
    })
    return filled + imports
  }

  #find(reference: string): File & { path?: string } {
    const file = this.#files[Number(reference.slice('file'.length))]
    if (!file) throw new Error(`No file was emitted as "${reference}"`)
    return file
  }
}
