import { readdirSync, readFileSync } from 'node:fs'
import { dirname, isAbsolute, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import {
  decodeText,
  locateAt,
  projectPath,
  withForwardSlashes,
  type Location,
  type OnTransformResult,
  type PluginBuild,
  type SourceMap,
} from '../../bundler/public.ts'
import type { Language } from './language.ts'

/** What a compiler is given. */
export interface Sheet {
  readonly root: string
  /** Absolute. For a `<style>` block, the file that holds it. */
  readonly path: string
  readonly suffix: string
  readonly language: Language
  readonly contents: string
  readonly wantsMap: boolean
}

export interface Compiled extends OnTransformResult {
  map?: SourceMap
}

/** Gives nothing for a sheet that it has no business with. */
export type Compiler = (sheet: Sheet) => Promise<Compiled | undefined>

export const pathOfSource = (source: string): string => (source.startsWith('file:') ? fileURLToPath(source) : source)

/** The map for a transform's result, whose sources are relative to the sheet's folder. */
export function mapFor(sheet: Sheet, map: SourceMap | undefined): SourceMap | undefined {
  if (!map || !sheet.wantsMap) return undefined
  const paths = map.sources.map(source => pathOfSource(source ?? ''))
  const sources = paths.map(path => (isAbsolute(path) ? withForwardSlashes(relative(dirname(sheet.path), path)) : path))
  return { ...map, sourceRoot: undefined, sources }
}

/** Takes a 0-based line and column, in the sheet or in a file that it loads. */
export function locateIn(sheet: Sheet, path: string, line: number, column: number, length = 0): Location {
  const isOwn = path === sheet.path || path === sheet.path + sheet.suffix
  const name = isOwn ? projectPath(sheet.root, sheet.path) + sheet.suffix : projectPath(sheet.root, path)
  return locateAt({ name, text: isOwn ? sheet.contents : readIfThere(path) }, Math.max(line, 0), column, length)
}

function readIfThere(path: string): string {
  try {
    return decodeText(readFileSync(path))
  } catch {
    return ''
  }
}

/** The file that an `@import` of the specifier would get, by every alias and plugin of the build. */
export async function resolveStyle(build: PluginBuild, specifier: string, folder: string): Promise<string | undefined> {
  const { path, namespace } = await build.resolve(specifier, { kind: 'import-rule', resolveDir: folder })
  return namespace === 'file' ? path : undefined
}

/** The folders and files below a folder, short of packages and hidden ones. */
export function listTree(top: string, isDeep = true): { folders: string[]; files: string[] } {
  const tree = { folders: [top], files: [] as string[] }
  for (const folder of tree.folders) {
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        if (entry.name.startsWith('.') || entry.name === 'node_modules') continue
        if (!entry.isDirectory()) tree.files.push(join(folder, entry.name))
        else if (isDeep) tree.folders.push(join(folder, entry.name))
      }
    } catch {
      // A folder that is not there yet is still worth watching.
    }
  }
  return tree
}

/** A compiler that fails does not say what it read, and the fix may be in any file of its language, or a new one. */
export function watchAll(sheet: Sheet, extension: RegExp): Pick<OnTransformResult, 'watchFiles' | 'watchDirs'> {
  const { folders, files } = listTree(sheet.root)
  return { watchDirs: folders, watchFiles: files.filter(file => extension.test(file)) }
}
