import { dirname, join } from 'node:path'
import picomatch from 'picomatch'
import { findFiles, isInside, projectPath, withForwardSlashes } from '../../bundler/public.ts'
import { folderOf, type Match, type Search } from './folders.ts'
import { GlobError, type GlobRequest } from './options.ts'

/** A pattern, parted into the folder that it starts from and the rest. */
interface Anchored {
  readonly folder: string
  readonly glob: string
}

/** The files that a glob stands for, in the order of their paths. */
export async function findMatches(request: GlobRequest, search: Search): Promise<Match[]> {
  const { patterns, base, exhaustive, caseSensitive } = request
  const { root, importer, watchDirs } = search
  const from = base === undefined ? dirname(importer) : await requireFolder(base, dirname(importer), search)
  const anchor = (pattern: string): Promise<Anchored> => anchorPattern(pattern, from, search)
  const wanted = await Promise.all(patterns.filter(pattern => pattern[0] !== '!').map(anchor))
  const unwanted = await Promise.all(patterns.filter(pattern => pattern[0] === '!').map(text => anchor(text.slice(1))))

  const exclusions = unwanted.map(({ folder, glob }) => {
    const test = picomatch([glob, `${glob}/**`], { dot: true, nocase: !caseSensitive })
    // One that starts with `**` is meant for files outside the project too.
    return (path: string) =>
      test(isInside(folder, path) || !glob.startsWith('**') ? projectPath(folder, path) : withForwardSlashes(path))
  })
  const paths = wanted.flatMap(({ folder, glob }) =>
    findFiles(folder, glob, { watchDirs, exhaustive, caseSensitive }).map(file => join(folder, file)),
  )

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
  return { folder: await requireFolder(pattern.slice(0, cut), from, search), glob: pattern.slice(cut) }
}

async function requireFolder(written: string, from: string, search: Search): Promise<string> {
  const found = await folderOf(written, from, search)
  if (found) return found
  const remedy = 'Start it with "./", "../", "/" or an alias.'
  throw new GlobError(
    written ? `There is no folder "${written}" for this pattern` : 'This pattern names no folder',
    remedy,
  )
}
