import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { isInside } from '../../bundler/index.ts'

const open = new Set<Folder>()

/** A temporary project. Its files are real, because plugins read them with `node:fs`. */
export class Folder {
  readonly root: string
  readonly #home = realpathSync(mkdtempSync(join(tmpdir(), 'devsrv-kit-')))

  constructor() {
    if (open.size === 0) process.once('exit', removeAll)
    open.add(this)
    this.root = this.makeSibling()
    // One folder up, so that the project finds the caller's packages and can still have a `node_modules` of its own.
    const packages = nearestPackages(process.cwd())
    if (packages) symlinkSync(packages, join(this.#home, 'node_modules'), 'junction')
  }

  /** An empty folder that finds the same packages. */
  makeSibling(): string {
    return mkdtempSync(join(this.#home, 'project-'))
  }

  read(name: string): string {
    return readFileSync(resolve(this.root, name), 'utf8')
  }

  /** `null` deletes the file. Gives its absolute path. */
  write(name: string, contents: string | Uint8Array | null): string {
    const path = resolve(this.root, name)
    if (!isInside(this.root, path)) throw new Error(`"${name}" is outside the kit's project`)
    if (contents === null) rmSync(path, { recursive: true })
    else {
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(path, contents)
    }
    return path
  }

  remove(): void {
    rmSync(this.#home, { recursive: true, force: true, maxRetries: 3 })
    open.delete(this)
    if (open.size === 0) process.off('exit', removeAll)
  }
}

function removeAll(): void {
  for (const folder of open) folder.remove()
}

function nearestPackages(folder: string): string | undefined {
  const path = join(folder, 'node_modules')
  if (existsSync(path)) return path
  return dirname(folder) === folder ? undefined : nearestPackages(dirname(folder))
}
