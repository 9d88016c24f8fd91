import { readdirSync, realpathSync, statSync } from 'node:fs'
import { join, posix, relative, sep } from 'node:path'
import { isInside } from '../../bundler/index.ts'
import { isKeyName, isSecretName } from '../../plugins/secrets.ts'

export type Found = { readonly kind: 'file' | 'folder'; readonly path: string } | { readonly kind: 'refused' }

/** Decodes the path of a URL, once, and resolves its dots. What a file system would read differently is refused. */
export function decodePath(encoded: string): string | undefined {
  try {
    const path = decodeURIComponent(encoded)
    const isPlain = path.startsWith('/') && !path.includes('\0') && !path.includes('\\')
    return isPlain ? posix.normalize(path) : undefined
  } catch {
    return undefined
  }
}

export const isSecretPath = (path: string): boolean => path.split('/').some(isSecretName)

/** A folder whose files are served: `public/`, a `servedir` or a build's output. */
export class ServedFolder {
  readonly root: string
  readonly #privateFiles: readonly string[]

  constructor(root: string, privateFiles: readonly (string | undefined)[] = []) {
    this.root = root
    this.#privateFiles = privateFiles.flatMap(file => (file && realPath(file)) || [])
  }

  /** Judges the file that a decoded path really leads to, so no spelling and no link gets round the rules. */
  find(path: string): Found | undefined {
    const real = realPath(join(this.root, path)) ?? realPath(join(this.root, path.normalize('NFD')))
    const root = real && realPath(this.root)
    if (!real || !root) return undefined
    const isOutside = real !== root && !isInside(root, real)
    const names = [...path.split('/'), ...relative(root, real).split(sep)]
    if (isOutside || names.some(isSecretName)) return { kind: 'refused' }
    const stats = statSync(real, { throwIfNoEntry: false })
    if (stats?.isDirectory()) return { kind: 'folder', path: real }
    if (!stats?.isFile() || path.endsWith('/')) return undefined
    const isKey = isKeyName(names.at(-1)!) || this.#privateFiles.includes(real)
    return isKey ? { kind: 'refused' } : { kind: 'file', path: real }
  }

  /** The names that can be asked for in a folder. Those of folders end in a slash. */
  list(path: string): string[] {
    const folder = this.find(path)
    if (folder?.kind !== 'folder') return []
    return readdirSync(folder.path).flatMap(name => {
      const kind = this.find(`${path}/${name}`)?.kind
      return kind === 'file' ? [name] : kind === 'folder' ? [`${name}/`] : []
    })
  }
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}
