import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { isInside, problem, type Plugin } from '../bundler/public.ts'
import { isKeyName, isSecretName } from './secrets.ts'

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
        build.watch(publicDir)
        const { glob } = await import('tinyglobby')
        const paths = (await glob('**', { cwd: publicDir, dot: true, ignore: PRIVATE })).filter(
          path => !pages.includes(path),
        )
        for (const path of paths) build.emitFile({ path, from: join(publicDir, path) })
        const remedy = 'Anyone can fetch it once the build is published. Move it out, unless that is meant.'
        const warnings = paths
          .filter(path => path.split('/').some(isSecretName) || isKeyName(basename(path)))
          .map(path => problem('public-secret', `"${path}" in the public folder looks like a secret`, null, remedy))
        return { warnings }
      })
    },
  }
}
