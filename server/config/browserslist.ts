import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { problem, type Problems } from '../../bundler/index.ts'
import { findTool, missingTool, readManifest } from '../../plugins/project-tools.ts'

interface Browserslist {
  (query: undefined, options: { path: string; env: string }): string[]
  clearCaches(): void
}

/** By browserslist's name: ours, and the first version with modules and `import()`, which every app needs. */
const BROWSERS: Readonly<Record<string, readonly [string, number] | undefined>> = {
  chrome: ['chrome', 64],
  and_chr: ['chrome', 64],
  edge: ['edge', 79],
  firefox: ['firefox', 67],
  and_ff: ['firefox', 67],
  safari: ['safari', 12],
  ios_saf: ['ios', 12],
  opera: ['opera', 51],
}

const HOSTS = ['react-scripts', 'autoprefixer', 'postcss-preset-env', '@babel/preset-env']

/** The files that hold the project's list. */
export function browserslistFiles(root: string): string[] {
  const own = ['.browserslistrc', 'browserslist'].map(name => join(root, name)).filter(existsSync)
  return readManifest(root).browserslist ? [...own, join(root, 'package.json')] : own
}

/** The oldest version of each browser in the project's list, as `target` names them. */
export function browserslistTarget(root: string, env: string, problems: Problems): string[] | undefined {
  if (browserslistFiles(root).length === 0) return undefined
  const tool = findTool('browserslist', root, HOSTS)
  if (!tool)
    return void problems.warnings.push(
      ...(missingTool(root, "Following the project's list of browsers", 'browserslist').errors as Problems['errors']),
    )
  const oldest = new Map<string, number>()
  try {
    const browserslist = createRequire(tool)(tool) as Browserslist
    browserslist.clearCaches()
    for (const [name, version] of browserslist(undefined, { path: root, env }).map(each => each.split(' '))) {
      const [ours, first = 0] = BROWSERS[name] ?? []
      if (ours && parseFloat(version))
        oldest.set(ours, Math.min(oldest.get(ours) ?? Infinity, Math.max(first, parseFloat(version))))
    }
  } catch (error) {
    problems.warnings.push(
      problem('invalid-config', `The project's list of browsers is not followed: ${(error as Error).message}`),
    )
  }
  return oldest.size > 0 ? [...oldest].map(([name, version]) => name + version) : undefined
}
