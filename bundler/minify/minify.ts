import type * as Oxc from 'oxc-minify'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import type { SourceMap } from '../text/source-map.ts'

const oxc = lazyLibrary<typeof Oxc>('oxc-minify')

export const needsMinifier = (settings: Settings): boolean =>
  settings.minifySyntax || settings.minifyIdentifiers || settings.minifyWhitespace

export async function minify(
  code: string,
  settings: Settings,
  { format, sourcemap }: { format: Settings['format']; sourcemap: boolean },
): Promise<{ code: string; map?: SourceMap }> {
  const keepNames = { function: Boolean(settings.keepNames), class: Boolean(settings.keepNames) }
  const result = await oxc().minify(format === 'cjs' ? 'chunk.cjs' : 'chunk.js', code, {
    module: format === 'esm',
    compress: settings.minifySyntax && { dropDebugger: false, keepNames },
    mangle: settings.minifyIdentifiers && { keepNames },
    codegen: {
      removeWhitespace: settings.minifyWhitespace,
      asciiOnly: settings.charset !== 'utf8',
      legalComments: 'inline',
    },
    sourcemap,
  })
  if (result.errors.length > 0) throw new Error(`The linked code cannot be minified:\n${result.errors[0].codeframe}`)
  return { code: result.code.endsWith('\n') || !result.code ? result.code : `${result.code}\n`, map: result.map }
}
