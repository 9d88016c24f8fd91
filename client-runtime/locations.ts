import type { BootOptions, Delivery } from './definition.ts'
import { RUNTIME_PATH } from './protocol.ts'

/** Parsing is slow enough to show in a large app's start, and changes nothing in most paths. */
const NEEDS_PARSING = /[^\w./@-]|\/\./

/** The dev server's URLs as this page reaches them, which may be through a proxy or from another origin. */
export class Locations {
  readonly runtime: string
  readonly #options: BootOptions
  // A worklet has neither `URL` nor `location`.
  readonly #origin = import.meta.url.split('/', 3).join('/')
  readonly #isOwnOrigin = this.#origin === globalThis.location?.origin
  /** For the ids that cannot be read back from their URLs, such as those of files above the root. */
  readonly #idsByUrl = new Map<string, string>()
  #lastFetch = 0

  constructor(options: BootOptions) {
    this.#options = options
    this.runtime = this.absolute(options.base + RUNTIME_PATH)
  }

  absolute(path: string): string {
    return this.#origin + path
  }

  /** A path is enough on the server's own origin, and is what a build gives. */
  urlOf(path: string): string {
    return this.#isOwnOrigin ? path : this.absolute(path)
  }

  localise(css: string): string {
    const prefix = this.#options.base + RUNTIME_PATH
    return this.#isOwnOrigin ? css : css.replaceAll(prefix, this.absolute(prefix))
  }

  metaOf(id: string): { url: string; resolve(specifier: string): string } {
    const written = this.absolute(this.#options.base + id.replace(/[%#]/g, encodeURIComponent))
    const url = NEEDS_PARSING.test(this.#options.base + id) && 'URL' in globalThis ? new URL(written).href : written
    if (url !== written) this.#idsByUrl.set(url, id)
    return { url, resolve: specifier => new URL(specifier, url).href }
  }

  /** A bare name is left for the page's import map. */
  locate(address: string, from: string): { url: string; id?: string } {
    const url = /^\.{0,2}\//.test(address) ? this.metaOf(from).resolve(address) : address
    return { url, id: this.#idsByUrl.get(url) ?? this.#idAt(url) }
  }

  #idAt(url: string): string | undefined {
    const start = this.absolute(this.#options.base)
    // A stray percent sign is no escape.
    return url.startsWith(start) ? url.slice(start.length).replace(/(%[\da-f]{2})+/gi, decodeURIComponent) : undefined
  }

  async fetch(id: string): Promise<Delivery> {
    // The browser keeps a module for as long as the page lives, so each request needs a URL of its own.
    const query = new URLSearchParams({ id, host: this.#options.host ?? '', request: String(++this.#lastFetch) })
    return ((await import(`${this.runtime}load.js?${query}`)) as { default: Delivery }).default
  }
}
