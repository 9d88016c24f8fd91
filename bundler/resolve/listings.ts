import { readdirSync, realpathSync } from 'node:fs'
import { resolve, sep } from 'node:path'
import { isInPackage } from '../paths.ts'

/** A relative path that ends in a name, with nothing that could be a query or another system's separator. */
const PLAIN_PATH = /^\.\.?\/[^?#\\]*[^?#\\/.]$/
/** These may stand for a TypeScript file of the same stem. */
const HAS_TWINS = /\.(jsx?|[cm]js)$/
/** A folder can hold thousands of files, so it is listed only once it has proved popular. */
const ASKS_BEFORE_LISTING = 3

interface Listing {
  /** With a separator at its end. */
  readonly prefix: string
  asks: number
  /** Whether each entry that is no folder is a plain file. Unset until it is listed. */
  files: ReadonlyMap<string, boolean> | undefined
}

/** What the imports of one folder's files have in common. */
interface Origin {
  readonly isPlain: boolean
  readonly extensions: readonly string[]
  /** By the way from the folder, which saves joining the two. */
  readonly listings: Map<string, Listing>
}

type Extensions = Readonly<Record<'app' | 'package', readonly string[]>>

/** Answers the commonest import, that of a file nearby, from the listing of its folder. */
export class Listings {
  readonly #byFolder = new Map<string, Listing>()
  readonly #origins = new Map<string, Origin>()
  readonly #extensions: Extensions
  readonly #isPlain: (folder: string) => boolean

  /** `isPlain` says that no `package.json` redirects the files of a folder. */
  constructor(extensions: Extensions, isPlain: (folder: string) => boolean) {
    this.#extensions = extensions
    this.#isPlain = isPlain
  }

  /** Gives what the resolver library would, or nothing where only that can tell. */
  find(from: string, specifier: string): string | undefined {
    const { isPlain, extensions, listings } = this.#originAt(from)
    if (!isPlain || !PLAIN_PATH.test(specifier)) return undefined
    const slash = specifier.lastIndexOf('/')
    const way = specifier.slice(0, slash)
    let listing = listings.get(way)
    if (!listing) listings.set(way, (listing = this.#listingAt(resolve(from, way))))
    if (++listing.asks <= ASKS_BEFORE_LISTING) return undefined
    const files = (listing.files ??= this.#list(resolve(listing.prefix)))
    const stem = specifier.slice(slash + 1)
    const extension = files.has(stem) || HAS_TWINS.test(stem) ? '' : extensions.find(end => files.has(stem + end))
    return extension !== undefined && files.get(stem + extension) ? listing.prefix + stem + extension : undefined
  }

  forget(): void {
    this.#byFolder.clear()
    this.#origins.clear()
  }

  #originAt(folder: string): Origin {
    let origin = this.#origins.get(folder)
    if (origin) return origin
    const extensions = this.#extensions[isInPackage(`${folder}/`) ? 'package' : 'app']
    this.#origins.set(folder, (origin = { isPlain: this.#isPlain(folder), extensions, listings: new Map() }))
    return origin
  }

  #listingAt(folder: string): Listing {
    let listing = this.#byFolder.get(folder)
    listing ??= { prefix: folder.endsWith(sep) ? folder : folder + sep, asks: 0, files: undefined }
    this.#byFolder.set(folder, listing)
    return listing
  }

  /** Empty for a folder that is reached through a link, or cannot be read. */
  #list(folder: string): Map<string, boolean> {
    const files = new Map<string, boolean>()
    try {
      if (!this.#isPlain(folder) || realpathSync.native(folder) !== folder) return files
      for (const entry of readdirSync(folder, { withFileTypes: true }))
        if (!entry.isDirectory()) files.set(entry.name, entry.isFile())
    } catch {
      // The library will say what is wrong.
    }
    return files
  }
}
