import { readdirSync, realpathSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import picomatch from 'picomatch'
import { isInside, projectPath, withForwardSlashes, type PluginBuild } from '../../bundler/public.ts'
import { GlobError, type GlobRequest } from './options.ts'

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

/** A pattern, parted into the folder that it starts from and the rest. */
interface Anchored {
  readonly folder: string
  readonly glob: string
}

/** The files that a glob stands for, in the order of their paths. */
export async function findMatches(request: GlobRequest, search: Search): Promise<Match[]> {
  const { patterns, base, exhaustive, caseSensitive } = request
  const { root, importer } = search
  const from = base === undefined ? dirname(importer) : await folderOf(base, dirname(importer), search)
  const anchor = (pattern: string): Promise<Anchored> => anchorPattern(pattern, from, search)
  const wanted = await Promise.all(patterns.filter(pattern => pattern[0] !== '!').map(anchor))
  const unwanted = await Promise.all(patterns.filter(pattern => pattern[0] === '!').map(text => anchor(text.slice(1))))

  const options = { dot: exhaustive, nocase: !caseSensitive }
  const exclusions = unwanted.map(({ folder, glob }) => {
    const test = picomatch([glob, `${glob}/**`], { ...options, dot: true })
    // One that starts with `**` is meant for files outside the project too.
    return (path: string) =>
      test(isInside(folder, path) || !glob.startsWith('**') ? projectPath(folder, path) : withForwardSlashes(path))
  })
  const paths = wanted.flatMap(({ folder, glob }) => {
    const test = picomatch(glob, options)
    const depth = glob.includes('**') ? Infinity : glob.split('/').length
    const skips = (name: string): boolean =>
      !exhaustive && (name === 'node_modules' || (name[0] === '.' && !glob.includes(name)))
    return listFiles(folder, depth, skips, search.watchDirs).filter(path => test(projectPath(folder, path)))
  })

  const isRelative = base !== undefined || patterns.every(pattern => /^[.!]/.test(pattern))
  const keyOf = (path: string): string =>
    projectPath(isRelative ? from : root, path).replace(/^(?!\.\.\/)/, isRelative ? './' : '/')
  return [...new Set(paths)]
    .filter(path => path !== importer && !exclusions.some(excludes => excludes(path)))
    .sort((a, b) => (withForwardSlashes(a) < withForwardSlashes(b) ? -1 : 1))
    .map(path => ({ key: keyOf(path), path }))
}

async function anchorPattern(pattern: string, from: string, search: Search): Promise<Anchored> {
  if (pattern.startsWith('**')) return { folder: search.root, glob: pattern }
  const firstMark = pattern.search(/[*?[{(\\]|[!+@]\(|$/)
  const cut = pattern.lastIndexOf('/', firstMark) + 1
  return { folder: await folderOf(pattern.slice(0, cut), from, search), glob: pattern.slice(cut) }
}

/** Takes a relative path, a path from the project's root, or one that starts with an alias or a package's name. */
export async function folderOf(written: string, from: string, { build, root, importer }: Search): Promise<string> {
  if (/^\.\.?(\/|$)/.test(written)) return resolve(from, written)
  if (written.startsWith('/')) return join(root, written, '.')
  const options = { kind: 'import-statement', importer, resolveDir: dirname(importer), folder: true } as const
  const found = written && (await build.resolve(written, options)).path
  if (found) return found
  const remedy = 'Start it with "./", "../", "/" or an alias.'
  throw new GlobError(
    written ? `There is no folder "${written}" for this pattern` : 'This pattern names no folder',
    remedy,
  )
}

/** Follows links, but not back into a folder that it is in. */
export function listFiles(
  folder: string,
  depth: number,
  skips: (name: string) => boolean,
  watchDirs: string[],
  above: readonly string[] = [],
): string[] {
  watchDirs.push(folder)
  try {
    const real = realpathSync(folder)
    if (above.includes(real)) return []
    return readdirSync(folder, { withFileTypes: true }).flatMap(entry => {
      const path = join(folder, entry.name)
      const kind = entry.isSymbolicLink() ? statSync(path, { throwIfNoEntry: false }) : entry
      if (!kind?.isDirectory()) return kind?.isFile() ? path : []
      return depth > 1 && !skips(entry.name) ? listFiles(path, depth - 1, skips, watchDirs, [...above, real]) : []
    })
  } catch {
    // A folder that is not there yet has no matches, and is watched all the same.
    return []
  }
}
