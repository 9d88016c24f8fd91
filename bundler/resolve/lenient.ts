import { realpathSync } from 'node:fs'
import { dirname, extname, isAbsolute, join, resolve } from 'node:path'
import type * as Oxc from 'oxc-resolver'
import type * as Maps from 'resolve.exports'
import { lazyLibrary } from '../lazy-library.ts'
import { kindOfPath, mayBeArchived } from './archives.ts'
import { isBareSpecifier, packageNameOf } from './externals.ts'
import { asStrings, parseLooseJson, readText, type JsonObject } from './json-file.ts'
import type { PlugAndPlay } from './plug-and-play.ts'

const maps = lazyLibrary<typeof Maps>('resolve.exports')

type Options = Oxc.NapiResolveOptions & { readonly plugAndPlay?: PlugAndPlay | undefined }

/**
 * oxc-resolver gives up on every import near a `package.json` that has comments or is saved as UTF-16, and reads Yarn's
 * archives only when Yarn runs it. This resolves those imports by the same options.
 */
export function resolveLeniently(folder: string, specifier: string, options: Options): Oxc.ResolveResult {
  try {
    const path = find(folder, specifier, options)
    return path
      ? { path: options.symlinks && !mayBeArchived(path) ? realpathSync(path) : path }
      : { error: 'not-found' }
  } catch (error) {
    return { error: (error as Error).message }
  }
}

function find(folder: string, specifier: string, options: Options): string | undefined {
  if (!isBareSpecifier(specifier)) return findAt(resolve(folder, specifier), options)
  const name = packageNameOf(specifier)
  const subpath = `.${specifier.slice(name.length)}`
  const scope = foldersUpFrom(folder).find(at => isFile(join(at, 'package.json')))
  if (scope && specifier[0] === '#') return followMap('imports', scope, specifier, options)
  const isSelf = scope && manifestIn(scope).name === name && manifestIn(scope).exports
  const home = (isSelf ? [scope] : packageFolders(folder, name, options)).find(at => kindOfPath(at) === 'folder')
  if (!home) return undefined
  return manifestIn(home).exports ? followMap('exports', home, subpath, options) : findAt(join(home, subpath), options)
}

function followMap(field: 'exports' | 'imports', home: string, key: string, options: Options): string | undefined {
  const conditions = { conditions: options.conditionNames, unsafe: true }
  const [target] = maps()[field](manifestIn(home) as Maps.Package, key, conditions) ?? []
  return target && target[0] !== '#' ? find(home, target, options) : undefined
}

function findAt(path: string, options: Options): string | undefined {
  const asFile = (file: string): string | undefined => {
    const stem = file.slice(0, file.length - extname(file).length)
    const twins = (options.extensionAlias?.[extname(file)] ?? []).map(extension => stem + extension)
    return [file, ...twins, ...(options.extensions ?? []).map(extension => file + extension)].find(isFile)
  }
  const entries = asStrings(options.mainFields).flatMap(field => asStrings(manifestIn(path)[field]))
  const indexes = options.mainFiles ?? ['index']
  const inside = [...entries, '.'].flatMap(entry => [entry, ...indexes.map(index => join(entry, index))])
  return [path, ...inside.map(entry => join(path, entry))].map(asFile).find(Boolean)
}

function packageFolders(folder: string, name: string, { modules, plugAndPlay }: Options): string[] {
  const listed = plugAndPlay?.folderOf(name, folder)
  if (listed) return [listed]
  return asStrings(modules).flatMap(store =>
    isAbsolute(store) ? join(store, name) : foldersUpFrom(folder).map(at => join(at, store, name)),
  )
}

const foldersUpFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))]

const manifestIn = (folder: string): JsonObject =>
  parseLooseJson('', readText(join(folder, 'package.json')) ?? '{}', [])

const isFile = (path: string): boolean => kindOfPath(path) === 'file'
