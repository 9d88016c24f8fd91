import { resolve } from 'node:path'
import { patternOfGlob, withForwardSlashes } from '../../bundler/index.ts'

/** Watches the files that `reloadOn` lists, and gives what picks them from among changed paths. */
export function watchTemplates(
  globs: readonly string[],
  root: string,
  watch: (folder: string) => void,
): (paths: readonly string[]) => string[] {
  const tests = globs.map(glob => {
    const [, fixed, rest] = /^((?:[^*?{[]*\/)?)(.*)$/s.exec(glob)!
    const pattern = patternOfGlob(`./${rest}`, resolve(root, fixed))
    watch(resolve(root, fixed))
    return (path: string): boolean => pattern.test(path)
  })
  return paths => [...new Set(paths)].filter(path => tests.some(test => test(withForwardSlashes(path))))
}
