import type * as Oxc from 'oxc-transform'
import { lazyLibrary } from '../lazy-library.ts'
import type { Settings } from '../options/settings.ts'
import type { CompilerOptions } from '../options/types.ts'
import { isInPackage } from '../paths.ts'

const oxc = lazyLibrary<typeof Oxc>('oxc-transform')

export type ScriptLoader = 'js' | 'jsx' | 'ts' | 'tsx'

export interface TranspileJob {
  readonly id: string
  readonly source: string
  readonly loader: ScriptLoader
  readonly compilerOptions: CompilerOptions
  readonly sourcemap: boolean
}

/** Plain JavaScript for the newest target is used as it is written. */
export function needsTranspiling(id: string, loader: ScriptLoader, settings: Settings): boolean {
  return loader !== 'js' || settings.target.length > 0 || usesRefresh(id, settings)
}

export const transpile = (job: TranspileJob, settings: Settings): Promise<Oxc.TransformResult> =>
  oxc().transform(job.id, job.source, transformOptions(job, settings))

export const transpileSync = (job: TranspileJob, settings: Settings): Oxc.TransformResult =>
  oxc().transformSync(job.id, job.source, transformOptions(job, settings))

const usesRefresh = (id: string, settings: Settings): boolean => Boolean(settings.reactRefresh) && !isInPackage(id)

function transformOptions(
  { id, loader, compilerOptions, sourcemap }: TranspileJob,
  settings: Settings,
): Oxc.TransformOptions {
  const isAutomatic =
    compilerOptions.jsx?.startsWith('react-jsx') || (compilerOptions.jsx !== 'react' && settings.jsx === 'automatic')
  const jsx: Oxc.JsxOptions = {
    development: isAutomatic && (settings.jsxDev || compilerOptions.jsx === 'react-jsxdev'),
    refresh: usesRefresh(id, settings),
    ...(isAutomatic
      ? { runtime: 'automatic', importSource: compilerOptions.jsxImportSource ?? settings.jsxImportSource }
      : {
          runtime: 'classic',
          pragma: compilerOptions.jsxFactory ?? settings.jsxFactory,
          pragmaFrag: compilerOptions.jsxFragmentFactory ?? settings.jsxFragment,
        }),
  }
  return {
    lang: loader,
    sourceType: 'unambiguous',
    sourcemap,
    jsx: settings.jsx === 'preserve' ? 'preserve' : jsx,
    target: settings.target.length > 0 ? settings.target : undefined,
    typescript: { onlyRemoveTypeImports: compilerOptions.verbatimModuleSyntax },
    decorator: {
      legacy: compilerOptions.experimentalDecorators,
      emitDecoratorMetadata: compilerOptions.emitDecoratorMetadata,
    },
  }
}
