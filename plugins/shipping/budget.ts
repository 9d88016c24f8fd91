import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import {
  patternOfGlob,
  problem,
  projectPath,
  type BundleFile,
  type Message,
  type Plugin,
} from '../../bundler/public.ts'
import { packageFolderOf, rootOf } from '../project-tools.ts'

/** By package, or by file of the app's own. */
type Sizes = Record<string, number>

const NAMES_SHOWN = 5

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`

function sizesOf(files: readonly BundleFile[], root: string): Sizes {
  const sizes: Sizes = {}
  for (const { modules, source, path, contents } of files) {
    const parts = Object.entries(modules)
    for (const [id, length] of parts.length > 0 ? parts : [[source ?? path, contents.length] as const]) {
      const name =
        packageFolderOf(id)?.replace(/.*node_modules[\\/]/, '') ?? (isAbsolute(id) ? projectPath(root, id) : id)
      sizes[name] = (sizes[name] ?? 0) + length
    }
  }
  return sizes
}

function describeGrowth(now: Sizes, before: Sizes | undefined): string {
  const growth = Object.entries(now)
    .map(([name, size]) => [name, size - (before?.[name] ?? 0)] as const)
    .filter(([, size]) => size > 0)
  if (before && growth.length === 0) return describeGrowth(now, undefined)
  const list = growth
    .sort((a, b) => b[1] - a[1])
    .slice(0, NAMES_SHOWN)
    .map(([name, size]) => `${name} ${before ? '+' : ''}${kilobytes(size)}`)
  return `${before ? 'Grown since the last build that passed' : 'The largest parts'}, before minifying: ${list.join(', ')}.`
}

/** Fails a build in which the files that match a glob are, gzipped and together, over its limit in bytes. */
export const budget = (limits: Readonly<Record<string, number>>): Plugin => ({
  name: 'devsrv:budget',
  setup(build) {
    const root = rootOf(build)
    const memory = join(root, 'node_modules', '.cache', 'devsrv', 'budget.json')
    build.onBundle({ order: 950 }, ({ files }) => {
      const before = attempt(() => JSON.parse(readFileSync(memory, 'utf8')) as Record<string, Sizes>)
      const now: Record<string, Sizes> = {}
      const errors: Message[] = []
      for (const [glob, limit] of Object.entries(limits)) {
        const pattern = patternOfGlob(glob, '/out')
        const chosen = files.filter(({ path }) => pattern.test(`/out/${path}`))
        const size = chosen.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0)
        now[glob] = sizesOf(chosen, root)
        const text = `"${glob}" is ${kilobytes(size)} gzipped, over its budget of ${kilobytes(limit)}`
        if (chosen.length === 0)
          errors.push(
            problem(
              'over-budget',
              `No output matches the budget's "${glob}"`,
              null,
              'Globs start from the output folder, as in "**/*.js".',
            ),
          )
        else if (size > limit)
          errors.push(problem('over-budget', text, null, describeGrowth(now[glob], before?.[glob])))
      }
      if (errors.length === 0)
        attempt(() => (mkdirSync(dirname(memory), { recursive: true }), writeFileSync(memory, JSON.stringify(now))))
      return { errors }
    })
  },
})

/** The memory only improves a message. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
