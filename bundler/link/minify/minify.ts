import type * as Oxc from 'oxc-minify'
import { loweringTarget } from '../../compile/transpile/options.ts'
import { nativeLibrary } from '../../native-library.ts'
import type { Settings } from '../../options/settings.ts'
import type { SourceMap } from '../../text/source-map.ts'

const oxc = nativeLibrary<typeof Oxc>('oxc-minify')

export const needsMinifier = (settings: Settings): boolean =>
  settings.minifySyntax || settings.minifyIdentifiers || settings.minifyWhitespace

export interface Finished {
  readonly code: string
  /** Back to the code that was given. Unset if none was asked for, or nothing changed. */
  readonly map?: SourceMap | undefined
}

/** Minifies an ES module but for its top-level names. Unset if it does not parse. */
export async function minifyModule(
  code: string,
  settings: Settings,
  sourcemap: boolean,
): Promise<Finished | undefined> {
  const { mangle, ...rest } = minifierOptions(settings)
  const options = {
    ...rest,
    mangle: mangle && { ...(mangle as Oxc.MangleOptions), toplevel: false },
    module: true,
    sourcemap,
  }
  const result = await oxc().minify(settings.jsx === 'preserve' ? 'slice.jsx' : 'slice.js', code, options)
  return result.errors.length > 0 ? undefined : { code: result.code, map: result.map }
}

export async function minify(
  code: string,
  settings: Settings,
  { format, sourcemap }: { format: Settings['format']; sourcemap: boolean },
): Promise<Finished> {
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
