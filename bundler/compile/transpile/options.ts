import type * as Oxc from 'oxc-transform'
import { extend } from '../../extend.ts'
import type { Settings } from '../../options/settings.ts'
import { oxcTarget } from '../../options/target.ts'
import type { CompilerOptions } from '../../options/tsconfig.ts'
import { isInPackage } from '../../paths.ts'
import type { ScriptLoader } from '../../syntax/parse.ts'
import { jsxOptions, pragmasOf } from './jsx.ts'

export interface TranspileJob {
  readonly id: string
  readonly source: string
  readonly loader: ScriptLoader
  readonly compilerOptions: CompilerOptions
}

const targets = new WeakMap<Settings, string[]>()

/** Unset when nothing is to be lowered. */
export function loweringTarget(settings: Settings): string[] | undefined {
  let target = targets.get(settings)
  if (!target) targets.set(settings, (target = oxcTarget(settings)))
  return target.length > 0 ? target : undefined
}

export const isTypeScript = (loader: ScriptLoader): boolean => loader.startsWith('ts')

export const usesRefresh = (id: string, settings: Settings): boolean =>
  Boolean(settings.reactRefresh) && !isInPackage(id)

/** What turns TypeScript and JSX into JavaScript of the newest edition. */
export function languageOptions(job: TranspileJob, settings: Settings): Oxc.TransformOptions {
  const { loader, source, compilerOptions } = job
  const common = {
    lang: loader,
    jsx:
      settings.jsx === 'preserve'
        ? ('preserve' as const)
        : jsxOptions(compilerOptions, settings, usesRefresh(job.id, settings)),
  }
  if (!isTypeScript(loader)) return common
  const { factory, fragment } = pragmasOf(compilerOptions, settings)
  const isAssigning = assignsFields(job)
  // An enum at the top of a classic script is a global, which other scripts may read.
  const optimizeEnums = settings.bundle || /^\s*(import|export)\b/m.test(source)
  return extend(common, {
    assumptions: { setPublicClassFields: isAssigning },
    typescript: {
      onlyRemoveTypeImports: compilerOptions.verbatimModuleSyntax || compilerOptions.preserveValueImports,
      removeClassFieldsWithoutInitializer: isAssigning,
      optimizeEnums,
      optimizeConstEnums: optimizeEnums,
      jsxPragma: factory,
      jsxPragmaFrag: fragment,
    },
    decorator: {
      legacy: compilerOptions.experimentalDecorators,
      emitDecoratorMetadata: compilerOptions.experimentalDecorators && compilerOptions.emitDecoratorMetadata,
      strictNullChecks: compilerOptions.strictNullChecks ?? compilerOptions.strict ?? false,
    },
  })
}

/** TypeScript's default follows the tsconfig's own target. */
export function assignsFields({
  loader,
  compilerOptions: { useDefineForClassFields, target = '' },
}: TranspileJob): boolean {
  return isTypeScript(loader) && !(useDefineForClassFields ?? !/^es(3|5|6|201\d|202[01])$/i.test(target))
}
