import { dirname, join, resolve } from 'node:path'
import { findFiles, globOfTemplate, type PluginBuild } from '../../bundler/public.ts'

export interface Search {
  readonly build: PluginBuild
  readonly root: string
  readonly importer: string
  /** Gets each folder that was read, or would have been: a new file in any of them may match. */
  readonly watchDirs: string[]
}

export interface Match {
  /** Its key in the object that the app gets. */
  readonly key: string
  readonly path: string
}

/** Takes a relative path, a path from the project's root, or one that starts with an alias or a package's name. */
export async function folderOf(written: string, from: string, search: Search): Promise<string | undefined> {
  const { build, root, importer } = search
  if (/^\.\.?(\/|$)/.test(written)) return resolve(from, written)
  const options = { kind: 'import-statement', importer, resolveDir: dirname(importer), folder: true } as const
  const found = written && (await build.resolve(written, options)).path
  const isFromRoot = written.startsWith('/') && (!found || found === resolve(written))
  return isFromRoot ? join(root, written, '.') : found || undefined
}

/** The folder that a template's path starts with, as it is written. */
export const prefixOf = ([first]: readonly string[]): string => first.slice(0, first.lastIndexOf('/') + 1)

/** The files that a template could name, given the folder that its prefix stands for. Each key is such a name. */
export function templateMatches(
  parts: readonly string[],
  folder: string,
  { watchDirs }: Search,
  options?: { spansFolders: boolean },
): Match[] {
  const prefix = prefixOf(parts)
  const glob = globOfTemplate(parts.with(0, parts[0].slice(prefix.length)), options)
  return findFiles(folder, glob, { watchDirs }).map(file => ({ key: prefix + file, path: join(folder, file) }))
}
