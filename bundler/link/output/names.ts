import { basename, dirname, extname, isAbsolute, relative, resolve, sep } from 'node:path'
import type { Naming } from '../../options/output-names.ts'
import type { Settings } from '../../options/settings.ts'
import { isInside, withForwardSlashes } from '../../paths.ts'
import type { Entry, Module } from '../../records/module.ts'

const withoutExtension = (path: string): string => basename(path, extname(path))

/** Replaces what a file name cannot hold on some system, or what would end a URL's path. */
const sanitize = (name: string): string =>
  name
    .split(/[\p{Cc}<>:"|?*\\]/u)
    .filter(Boolean)
    .join('_') || '_'

/** Where an entry counts as being: the path as the user gave it, whatever a plugin resolved it to. */
export const entryPath = (entry: Entry, { root }: Settings): string =>
  resolve(
    root,
    isAbsolute(entry.in)
      ? entry.in
      : entry.in
          .split(/[\\/]/)
          .map(part => part && sanitize(part))
          .join('/'),
  )

/** The folder whose layout the outputs repeat. */
export function outbaseOf(entries: readonly Entry[], settings: Settings): string {
  if (settings.outbase !== undefined) return resolve(settings.root, settings.outbase)
  const folders = entries.filter(entry => entry.out === undefined).map(entry => dirname(entryPath(entry, settings)))
  let common = folders[0] ?? settings.root
  for (const folder of folders) {
    while (!isInside(common, folder + sep) && dirname(common) !== common) common = dirname(common)
  }
  return common
}

/** A file outside `outbase` must not be written outside the output folder. */
export function namingOfPath(path: string, outbase: string): Naming {
  const dir = withForwardSlashes(relative(outbase, dirname(path)))
    .replace(/(?<=^|\/)\.\.(?=\/|$)/g, '_.._')
    .replace(':', '')
  return { dir, name: withoutExtension(path) }
}

export function namingOfModule({ key }: Module, outbase: string): Naming {
  if (key.namespace === 'file') return namingOfPath(key.path, outbase)
  return { dir: '', name: sanitize(withoutExtension(key.path.replace(/[?#].*/s, '')).slice(-60)) }
}

/** A lazy chunk of an `index` file is named for its folder. */
export function namingOfLazy(module: Module, outbase: string): Naming {
  const naming = namingOfModule(module, outbase)
  return naming.name === 'index' && module.key.namespace === 'file'
    ? { ...naming, name: basename(dirname(module.key.path)) }
    : naming
}
