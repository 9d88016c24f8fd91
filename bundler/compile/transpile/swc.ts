import type * as Swc from '@swc/core'
import { lazyLibrary } from '../../lazy-library.ts'
import type { SourceMap } from '../../text/source-map.ts'
import type { TranspileJob } from './options.ts'

const swc = lazyLibrary<typeof Swc>('@swc/core')

export interface SwcOutput {
  readonly code: string
  readonly map: SourceMap
}

/** swc does what oxc cannot. It is large, so it is loaded only for code that needs it. */
export async function runSwc(code: string, options: Swc.Options): Promise<SwcOutput> {
  const common = {
    swcrc: false,
    configFile: false,
    isModule: 'unknown',
    sourceMaps: true,
    inputSourceMap: false,
  } as const
  const output = await swc().transform(code, { ...common, inlineSourcesContent: false, ...options })
  return { code: output.code, map: JSON.parse(output.map ?? '{}') as SourceMap }
}

export const SCRIPT_PARSER = {
  syntax: 'ecmascript',
  jsx: true,
  decorators: true,
  decoratorsBeforeExport: true,
  autoAccessors: true,
  allowReturnOutsideFunction: true,
  explicitResourceManagement: true,
} as const

export const LEAVE_JSX = { react: { runtime: 'preserve', throwIfNamespace: false } } as const
export const KEEP_ATTRIBUTES = { keepImportAttributes: true } as const

export function lowerDecorators(code: string): Promise<SwcOutput> {
  const transform = { ...LEAVE_JSX, decoratorVersion: '2023-11' } as const
  const options = {
    jsc: { target: 'esnext', parser: SCRIPT_PARSER, transform, experimental: KEEP_ATTRIBUTES },
  } as const
  // In what it takes for a classic script, swc renames a decorated class but not its uses.
  return runSwc(code, { ...options, isModule: true }).catch(() => runSwc(code, { ...options, isModule: 'commonjs' }))
}

/** Removes types, for the namespaces that oxc gets wrong. JSX and fields are left to oxc. */
export function stripTypes({ source, loader, compilerOptions }: TranspileJob): Promise<SwcOutput> {
  const transform = {
    ...LEAVE_JSX,
    useDefineForClassFields: true,
    verbatimModuleSyntax: compilerOptions.verbatimModuleSyntax ?? false,
    legacyDecorator: compilerOptions.experimentalDecorators ?? false,
    decoratorMetadata: compilerOptions.emitDecoratorMetadata ?? false,
  }
  const parser = { syntax: 'typescript', tsx: loader === 'tsx', decorators: true } as const
  return runSwc(source, { jsc: { target: 'esnext', parser, transform, experimental: KEEP_ATTRIBUTES } })
}
