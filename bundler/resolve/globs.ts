// Every search for files by a pattern: entry points, computed imports, `import.meta.glob` and `new URL` templates.
import { readdirSync, realpathSync, statSync, type Dirent, type Stats } from 'node:fs'
import { isAbsolute, join, posix, resolve, sep } from 'node:path'
import type Picomatch from 'picomatch'
import { lazyLibrary } from '../lazy-library.ts'
import { withForwardSlashes } from '../paths.ts'

const picomatch = lazyLibrary<typeof Picomatch>('picomatch')

export interface FindFilesOptions {
  /** Gets each folder that was read, or would have been: a new file in any of them may match. */
  readonly watchDirs?: string[]
  /** Wildcards match files whose names start with a dot. */
  readonly hiddenFiles?: boolean
  /** They match such files and folders, and `node_modules`. */
  readonly exhaustive?: boolean
  readonly caseSensitive?: boolean
}

/** The matcher reads a character that is given by its code as plain text, wherever it stands. */
const escapeGlob = (text: string): string =>
  text.replace(/[!"$()*+?@[\\\]^{|}]/g, mark => `\\x${mark.charCodeAt(0).toString(16)}`)

/**
 * The glob for a path that has these parts, with any text between each two. Such text stays within one name, but with
 * `spansFolders` it may hold folders where it starts one.
 */
export function globOfTemplate(parts: readonly string[], { spansFolders = false } = {}): string {
  const glob = parts
    .filter((part, index) => part !== '' || index === 0 || index === parts.length - 1)
    .map(escapeGlob)
    .join('*')
  return spansFolders ? glob.replace(/(?<=^|\/)\*/g, '**/*') : glob
}

/** A pattern for the whole paths that a glob matches. It counts from `folder`, unless it is absolute or starts with `**`. */
export function patternOfGlob(glob: string, folder: string): RegExp {
  const base = `${escapeGlob(withForwardSlashes(folder))}/`
  const whole = isAbsolute(glob) || glob.startsWith('**') ? glob : posix.join(base, glob)
  return picomatch().makeRe(whole, { dot: true, windows: sep !== '/' })
}

/** The files below a folder that match, as sorted paths from it. Links are followed, but not in a circle. */
export function findFiles(folder: string, glob: string, options: FindFilesOptions = {}): string[] {
  const { watchDirs, hiddenFiles, exhaustive, caseSensitive = true } = options
  const matcherOf = (pattern: string): ((path: string) => boolean) =>
    pattern ? picomatch()(pattern, { dot: hiddenFiles || exhaustive, nocase: !caseSensitive }) : () => false
  const matches = matcherOf(glob)
  const mayHoldMatches = folderTest(glob, matcherOf)
  const isPassedOver = (name: string): boolean =>
    !exhaustive && (name === 'node_modules' || (name[0] === '.' && !glob.includes(name)))
  const files: string[] = []
  const search = (prefix: string, above: readonly string[]): void => {
    const path = resolve(folder, prefix)
    watchDirs?.push(path)
    const listing = readFolder(path)
    if (!listing || above.includes(listing.realPath)) return
    for (const entry of listing.entries) {
      const { name } = entry
      const kind = entry.isSymbolicLink() ? targetOf(join(path, name)) : entry
      if (kind?.isFile() && matches(prefix + name)) files.push(prefix + name)
      else if (kind?.isDirectory() && !isPassedOver(name) && mayHoldMatches(name, above.length))
        search(`${prefix}${name}/`, [...above, listing.realPath])
    }
  }
  search('', [])
  return files.sort()
}

/** Tells by its name and depth whether a folder is worth reading. */
function folderTest(
  glob: string,
  matcherOf: (pattern: string) => (name: string) => boolean,
): (name: string, depth: number) => boolean {
  const steps = glob.split('/')
  const endless = steps.findIndex(step => step.includes('**'))
  const mayGroupSlashes = /[{(].*\/.*[})]/.test(glob)
  const tests = mayGroupSlashes ? [] : steps.slice(0, endless).map(matcherOf)
  return (name, depth) => tests[depth]?.(name) ?? (endless >= 0 || depth < steps.length - 1)
}

/** A folder that is not there yet, or cannot be read, has no matches. */
function readFolder(path: string): { realPath: string; entries: Dirent[] } | undefined {
  try {
    return { realPath: realpathSync.native(path), entries: readdirSync(path, { withFileTypes: true }) }
  } catch {
    return undefined
  }
}

/** Unset for a link that leads nowhere, or to itself. */
function targetOf(link: string): Stats | undefined {
  try {
    return statSync(link)
  } catch {
    return undefined
  }
}
