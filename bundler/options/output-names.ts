// How outputs are named: by the linker, and by `emitFile`.
import { hash } from 'node:crypto'
import { posix } from 'node:path'

const USUAL_HASH_LENGTH = 8
const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'

/** What fills `[dir]` and `[name]` in a template. */
export interface Naming {
  readonly dir: string
  readonly name: string
}

/** An output that is about to be named. Modules go by their full ids. */
export interface NamedOutput extends Naming {
  readonly kind: 'script' | 'style' | 'asset'
  /** With its dot. */
  readonly extension: string
  /** The module that it stands for. */
  readonly source?: string | undefined
  /** For the first script of a page and its stylesheet, that page. */
  readonly page?: string | undefined
  readonly isEntry?: boolean
  /** The modules of a chunk. */
  readonly modules?: readonly string[]
  /** Those of an asset. */
  readonly contents?: Uint8Array
}

/** Gives a template that has the extension too, or nothing for the usual one. */
export type OutputNames = (output: NamedOutput) => string | undefined

interface Templates {
  readonly assetNames?: string | undefined
  readonly outputNames?: OutputNames | undefined
}

export const templateFor = (output: NamedOutput, usual: string, { outputNames }: Templates): string =>
  outputNames?.(output) ?? `${usual}[extname]`

/** Gives a path with forward slashes. */
export function fillTemplate(
  template: string,
  { dir, name, extension }: Naming & { readonly extension: string },
  hashOfLength: (length: number) => string,
): string {
  const values: Record<string, string> = { dir: `/${dir}`, name, ext: extension.slice(1), extname: extension }
  const filled = template
    .replaceAll('\\', '/')
    .replace(/\[(?:(dir|name|ext|extname)|hash(?::(\d+))?)\]/g, (_, key?: string, length?: string) =>
      key ? values[key] : hashOfLength(Number(length ?? USUAL_HASH_LENGTH)),
    )
  return posix.normalize(`./${filled}`)
}

/** At most 64 characters. */
export function shortHash(seed: string | Uint8Array, length: number): string {
  const bytes = hash(length > 20 ? 'sha512' : 'sha1', seed, 'buffer').subarray(0, length)
  return [...bytes].map(byte => BASE32[byte % BASE32.length]).join('')
}

/** A file that refers to nothing is named by its contents alone. */
export function assetPath(asset: NamedOutput & { readonly contents: Uint8Array }, templates: Templates): string {
  const template = templateFor(asset, templates.assetNames || '[name]-[hash]', templates)
  return fillTemplate(template, asset, length => shortHash(asset.contents, length))
}
