import type { Plugin } from '../../bundler/index.ts'

/** The bundler itself takes a relative path with no query. */
const UNUSUAL_TEMPLATE = /\bimport\(\s*`([@~#/\w][^`$]*\/[^`$]*\$\{|\.[^`]*\}[^`{}]*\?[^`{}]*`)/

/** `import.meta.glob`, and `import()` of a template string that starts with an alias or ends with a query. */
export function glob(): Plugin {
  return {
    name: 'devsrv:glob',
    setup(build) {
      build.onTransform({ filter: /(?:)/, namespace: 'file', stage: 'compiled' }, args => {
        const { contents } = args
        const mayGlob =
          contents.includes('import.meta.glob') || (contents.includes('import(') && UNUSUAL_TEMPLATE.test(contents))
        return mayGlob ? import('./rewrite.ts').then(({ rewriteGlobs }) => rewriteGlobs(args, build)) : undefined
      })
    },
  }
}
