import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { isInside, problem, type Plugin } from '../bundler/public.ts'

export interface PublicFileOptions {
  readonly publicDir: string
  readonly outdir: string
  /** Paths that the app's own outputs take. */
  readonly pages: readonly string[]
}

/** The dev server refuses these, so a build does not publish them either. */
const PRIVATE = ['**/.env*', '**/.git/**', '**/.DS_Store']

/** Copies the public folder into a build. */
export function publicFiles({ publicDir, outdir, pages }: PublicFileOptions): Plugin {
  return {
    name: 'devsrv:public-files',
    setup(build) {
      build.onStart(async () => {
        if (publicDir === outdir || !existsSync(publicDir)) return undefined
        if (isInside(publicDir, outdir)) {
          const text = 'The public folder is not copied, because the output folder is inside it'
          return { warnings: [problem('outdir-in-public', text, null, 'If that is meant, set "publicDir" to false.')] }
        }
        const { glob } = await import('tinyglobby')
        for (const path of await glob('**', { cwd: publicDir, dot: true, ignore: PRIVATE }))
          if (!pages.includes(path)) build.emitFile({ path, contents: readFileSync(join(publicDir, path)) })
        return undefined
      })
    },
  }
}
