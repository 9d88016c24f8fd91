import type * as Oxc from 'oxc-minify'
import { loweringTarget } from '../../compile/transpile/options.ts'
import { nativeLibrary } from '../../native-library.ts'
import type { Settings } from '../../options/settings.ts'
import type { SourceMap } from '../../text/source-map.ts'

const oxc = nativeLibrary<typeof Oxc>('oxc-minify')

export const needsMinifier = (settings: Settings): boolean =>
  settings.minifySyntax || settings.minifyIdentifiers || settings.minifyWhitespace

export async function minify(
  code: string,
  settings: Settings,
  { format, sourcemap }: { format: Settings['format']; sourcemap: boolean },
): Promise<{ code: string; map?: SourceMap }> {
  const options = { ...minifierOptions(settings), sourcemap }
  const extension = settings.jsx === 'preserve' ? 'jsx' : format === 'cjs' ? 'cjs' : 'js'
  let result = await oxc().minify(`chunk.${extension}`, code, { ...options, module: format === 'esm' })
  // A file that keeps its own format may be CommonJS with a `return` at the top.
  if (result.errors.length > 0 && !format) result = await oxc().minify('chunk.cjs', code, options)
  if (result.errors.length > 0) throw new Error(`The linked code cannot be minified:\n${result.errors[0].codeframe}`)
  return { code: result.code.endsWith('\n') || !result.code ? result.code : `${result.code}\n`, map: result.map }
}

function minifierOptions(settings: Settings): Oxc.MinifyOptions {
  const keepNames = { function: Boolean(settings.keepNames), class: Boolean(settings.keepNames) }
  const compress: Oxc.CompressOptions = {
    target: loweringTarget(settings),
    dropDebugger: false,
    keepNames,
    treeshake: { annotations: !settings.ignoreAnnotations, manualPureFunctions: settings.pure },
  }
  return {
    compress: settings.minifySyntax && compress,
    // Node finds the exports of CommonJS by these names.
    mangle: settings.minifyIdentifiers && {
      keepNames,
      reserved: settings.platform === 'node' ? ['exports', 'module'] : [],
    },
    codegen: {
      removeWhitespace: settings.minifyWhitespace,
      asciiOnly: settings.charset !== 'utf8',
      legalComments: 'inline',
    },
  }
}
