import type { Plugin } from '../../bundler/public.ts'

/** The bundler itself takes a relative path with no query. */
const UNUSUAL_TEMPLATE = /\bimport\(\s*`([@~#/\w][^`$]*\/[^`$]*\$\{|\.[^`]*\}[^`{}]*\?[^`{}]*`)/
const MAY_GLOB = new RegExp(`import\\.meta\\.glob|${UNUSUAL_TEMPLATE.source}`)

/** `import.meta.glob`, and `import()` of a template string that starts with an alias or ends with a query. */
export function glob(): Plugin {
  return {
    name: 'devsrv:glob',
    tracksInputs: true,
    setup(build) {
      build.onTransform({ filter: /(?:)/, namespace: 'file', stage: 'compiled', contains: MAY_GLOB }, async args => {
        return (await import('./rewrite.ts')).rewriteGlobs(args, build)
      })
    },
  }
}
