// Which files a tsconfig holds, and so which of a project's references governs a file.
import { dirname, join, resolve } from 'node:path'
import { withForwardSlashes } from '../paths.ts'
import { asStrings, type JsonObject } from './json-file.ts'

/** Each list is inherited by itself. A pattern matches whole paths with forward slashes. */
export interface FileLists {
  readonly files?: readonly RegExp[]
  readonly include?: readonly RegExp[]
  readonly exclude?: readonly RegExp[]
}

const WILDCARDS: Readonly<Record<string, string | undefined>> = { '/**': '(?:/[^/]+)*', '*': '[^/]*', '?': '[^/]' }

/** What matches a folder matches all that is in it. */
function patternOf(path: string): RegExp {
  const source = withForwardSlashes(path).replace(/\/\*\*(?=\/|$)|[^\w/]/g, mark => WILDCARDS[mark] ?? `\\${mark}`)
  // `src/*.ts` and `src/*` hold no folders.
  return new RegExp(`^${source}${/[*?][^/]*$/.test(path) && !path.endsWith('**') ? '$' : '(?:/|$)'}`, 'i')
}

export function fileListsOf(json: JsonObject, folder: string, expand: (path: string) => string): FileLists {
  const lists = (['files', 'include', 'exclude'] as const).filter(name => json[name])
  const patternsOf = (name: string): RegExp[] =>
    asStrings(json[name]).map(path => patternOf(resolve(folder, expand(path).replaceAll('\\', '/'))))
  return Object.fromEntries(lists.map(name => [name, patternsOf(name)]))
}

interface Candidate {
  /** The path of the tsconfig. */
  readonly path: string
  readonly lists: FileLists
}

function holds({ path, lists }: Candidate, file: string, heedsExclude: boolean): boolean {
  const { files, include = files ? [] : [patternOf(dirname(path))], exclude } = lists
  const isIn = (patterns: readonly RegExp[] = []): boolean => patterns.some(pattern => pattern.test(file))
  return isIn(files) || (isIn(include) && !(heedsExclude && isIn(exclude)))
}

/**
 * The first config that holds the file, as TypeScript decides. TypeScript has no word on the sheets, components and
 * plain scripts that the patterns leave out, so those go with a TypeScript file in their place.
 */
export function configHolding<Config extends Candidate>(configs: readonly Config[], file: string): Config | undefined {
  const names = [file, join(dirname(file), '_.ts'), join(dirname(file), '_.tsx')].map(withForwardSlashes)
  for (const heedsExclude of [true, false]) {
    for (const name of names) {
      const found = configs.find(config => holds(config, name, heedsExclude))
      if (found) return found
    }
  }
  return undefined
}
