import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { treeOf, walk } from '../syntax/tree.ts'
import { readText } from './json-file.ts'

/** A version of a package, or for an alias another name and its version. Null for a peer that nothing provides. */
type Dependency = readonly [name: string, reference: string | readonly [string, string] | null]

interface Manifest {
  readonly enableTopLevelFallback?: boolean
  readonly fallbackPool?: readonly Dependency[]
  readonly packageRegistryData: readonly (readonly [
    name: string | null,
    versions: readonly (readonly [
      string | null,
      { packageLocation: string; packageDependencies: readonly Dependency[] },
    ])[],
  ])[]
}

const MANIFEST_NAMES = ['.pnp.data.json', '.pnp.cjs', '.pnp.js']

/** Yarn's table of where each package is and what it may import, which takes the place of `node_modules`. */
export class PlugAndPlay {
  readonly #folders = new Map<string, string>()
  readonly #dependencies = new Map<string, ReadonlyMap<Dependency[0], Dependency[1]>>()
  readonly #fallbacks: ReadonlyMap<Dependency[0], Dependency[1]>

  /** The table of the project that a folder is in, if it has one. */
  static find(folder: string, onRead: (path: string) => void): PlugAndPlay | undefined {
    const path = MANIFEST_NAMES.map(name => join(folder, name)).find(candidate => existsSync(candidate))
    if (!path) return dirname(folder) === folder ? undefined : PlugAndPlay.find(dirname(folder), onRead)
    onRead(path)
    const manifest = readManifest(path)
    return manifest && new PlugAndPlay(folder, manifest)
  }

  private constructor(home: string, { packageRegistryData, enableTopLevelFallback, fallbackPool = [] }: Manifest) {
    for (const [name, versions] of packageRegistryData) {
      for (const [reference, { packageLocation, packageDependencies }] of versions) {
        this.#folders.set(`${name} ${reference}`, resolve(home, packageLocation))
        this.#dependencies.set(resolve(home, packageLocation), new Map(packageDependencies))
      }
    }
    this.#fallbacks = new Map(enableTopLevelFallback ? [...fallbackPool, ...(this.#dependencies.get(home) ?? [])] : [])
  }

  /** The folder of the package that code in `folder` means by a name. */
  folderOf(name: string, folder: string): string | undefined {
    const dependencies = this.#dependencies.get(folder)
    if (!dependencies) return dirname(folder) === folder ? undefined : this.folderOf(name, dirname(folder))
    const reference = dependencies.get(name) ?? this.#fallbacks.get(name)
    return this.#folders.get(typeof reference === 'string' ? `${name} ${reference}` : (reference?.join(' ') ?? ''))
  }
}

/** In a script the table is a string or a literal. It is read, never run. */
function readManifest(path: string): Manifest | undefined {
  const text = readText(path) ?? ''
  const candidates = path.endsWith('.json') ? [text] : []
  if (candidates.length === 0) {
    walk(treeOf(text, 'js'), {
      Literal: ({ value }) =>
        void (typeof value === 'string' && value.includes('"packageRegistryData":') && candidates.push(value)),
      Property({ key }, { parent }) {
        if (parent && key.type === 'Literal' && key.value === 'packageRegistryData')
          candidates.push(text.slice(parent.node.start, parent.node.end))
      },
    })
  }
  try {
    const manifest = JSON.parse(candidates[0]) as Manifest
    return Array.isArray(manifest.packageRegistryData) ? manifest : undefined
  } catch {
    // Yarn is still writing it.
    return undefined
  }
}
