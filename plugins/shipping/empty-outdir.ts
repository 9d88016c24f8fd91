import { lstatSync, rmdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { isInside, problem, type Plugin } from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'

/** After a build that succeeded, deletes the other files of the output folder. `.git` and sources stay. */
export const emptyOutdir = (outdir: string, publicDir: string | false): Plugin => ({
  name: 'devsrv:empty-outdir',
  setup(build) {
    const root = rootOf(build)
    let began = 0
    build.onStart(() => void (began = Date.now()))
    let written = new Set<string>()
    build.onBundle({ order: 'last' }, ({ files }) => void (written = new Set(files.map(({ path }) => path))))
    build.onEnd(async ({ errors }) => {
      if (errors.length > 0) return undefined
      if ([root, publicDir || root].some(folder => folder === outdir || isInside(outdir, folder)))
        return {
          warnings: [
            problem(
              'invalid-option',
              'The output folder is not emptied, because it holds the project or its public folder',
            ),
          ],
        }
      const { glob } = await import('tinyglobby')
      const list = (cwd: string, onlyDirectories = false): Promise<string[]> =>
        glob('**', { cwd, dot: true, onlyDirectories, followSymbolicLinks: false, ignore: ['.git/**', '.git'] })
      const kept = new Set([...written, ...(publicDir ? await list(publicDir) : [])])
      // Plugins write files of their own there, as a build ends.
      const isNew = (file: string): boolean => lstatSync(file).ctimeMs >= began
      for (const path of await list(outdir)) {
        const file = join(outdir, path)
        if (!kept.has(path) && !isNew(file) && !build.graph()?.idsOfFile(file).length) rmSync(file, { force: true })
      }
      for (const folder of (await list(outdir, true)).sort().reverse()) {
        try {
          rmdirSync(join(outdir, folder))
        } catch {
          // It is not empty.
        }
      }
      return undefined
    })
  },
})
