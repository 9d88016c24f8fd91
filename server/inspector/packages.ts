import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isInside, type ModuleKey, projectPath, withForwardSlashes } from '../../bundler/index.ts'
import type { PackageInfo } from '../../client-runtime/inspector/data.ts'

type Owner = Omit<PackageInfo, 'isDuplicate'>

const APP: Owner = { kind: 'app', name: 'Your code', folder: '' }
const VIRTUAL: Owner = { kind: 'virtual', name: 'Virtual modules', folder: '' }
const INSTALLED = /(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/]+)$/

/** Tells which package each module is from. It reads the disk, so one is made for each look at the graph. */
export class Packages {
  readonly #root: string
  readonly #byFolder = new Map<string, Owner>()
  readonly #indexes = new Map<Owner, number>()

  constructor(root: string) {
    this.#root = root
  }

  /** The place of the module's package in `list()`. */
  indexOf({ namespace, path }: ModuleKey): number {
    const owner = namespace === 'file' ? this.#ownerOf(dirname(path)) : VIRTUAL
    if (!this.#indexes.has(owner)) this.#indexes.set(owner, this.#indexes.size)
    return this.#indexes.get(owner)!
  }

  list(): PackageInfo[] {
    const owners = [...this.#indexes.keys()]
    const copies = new Map<string, number>()
    for (const { name } of owners) copies.set(name, (copies.get(name) ?? 0) + 1)
    return owners.map(owner => ({ ...owner, isDuplicate: copies.get(owner.name)! > 1 }))
  }

  #ownerOf(folder: string): Owner {
    let owner = this.#byFolder.get(folder)
    if (!owner) this.#byFolder.set(folder, (owner = this.#find(folder)))
    return owner
  }

  /** A package is a folder of node_modules, or a linked one: any other that has a manifest with a name. */
  #find(folder: string): Owner {
    if (folder === this.#root || isInside(folder, this.#root) || folder === dirname(folder)) return APP
    const path = withForwardSlashes(folder)
    const installedAs = INSTALLED.exec(path)?.[1]
    // Packages such as preact put named manifests in their subfolders too.
    const mayBeLinked = !projectPath(this.#root, folder).includes('node_modules/')
    const { name = installedAs, version } = installedAs || mayBeLinked ? readManifest(folder) : {}
    if (name === undefined) return this.#ownerOf(dirname(folder))
    return { kind: 'package', name, version, folder: `${projectPath(this.#root, folder)}/` }
  }
}

function readManifest(folder: string): { name?: string; version?: string } {
  const text = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined)
  try {
    const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').trim())
    return { name: text(name), version: text(version) }
  } catch {
    return {}
  }
}
