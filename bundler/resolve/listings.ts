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

  /** Whether an import names a file by a relative path and nothing else. */
  isPlain(from: string, specifier: string): boolean {
    return this.#originAt(from).isPlain && PLAIN_PATH.test(specifier)
  }

  /** Gives what the resolver library would, or nothing where only that can tell. */
  find(from: string, specifier: string): string | undefined {
    if (!this.isPlain(from, specifier)) return undefined
    const { extensions, listings } = this.#originAt(from)
    const slash = specifier.lastIndexOf('/')
    const way = specifier.slice(0, slash)
    let listing = listings.get(way)
    if (!listing) listings.set(way, (listing = this.#listingAt(follow(from, way))))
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
    const isPlain = resolve(folder) === folder && this.#isPlain(folder)
    this.#origins.set(folder, (origin = { isPlain, extensions, listings: new Map() }))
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

/** Some steps up, and then some down. */
const PLAIN_WAY = /^(?:\.|(\.\.(?:\/\.\.)*))((?:\/[^./][^/]*)*)$/

/** As `resolve`, which is slow for going through the whole path. */
function follow(from: string, way: string): string {
  const [isPlain, up = '', down] = (sep === '/' && PLAIN_WAY.exec(way)) || []
  let end = from.length
  for (let at = 0; at < up.length; at += '../'.length) end = from.lastIndexOf('/', end - 1)
  return isPlain && end > 1 ? from.slice(0, end) + down : resolve(from, way)
}
