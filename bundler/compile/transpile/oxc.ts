import type * as Oxc from 'oxc-transform'
import { syntaxFinding } from '../../analyze/analyze.ts'
import { extend } from '../../extend.ts'
import { nativeLibrary } from '../../native-library.ts'
import type { Settings } from '../../options/settings.ts'
import type { Finding } from '../../syntax/finding.ts'
import type { SourceMap } from '../../text/source-map.ts'
import { languageOptions, loweringTarget, type TranspileJob } from './options.ts'

const oxc = nativeLibrary<typeof Oxc>('oxc-transform')

/** Handing a smaller file to the thread pool takes as long as compiling it here. */
const LEAST_LENGTH_FOR_POOL = 8000

export interface OxcOutput {
  readonly code: string
  /** Always set if the code was not read as `unambiguous`, which is what `mapOfOneStep` assumes. */
  readonly map: SourceMap | undefined
  /** With spans in the code that was given. */
  readonly errors: readonly Finding[]
  readonly warnings: readonly string[]
}

/** The options that take a file all the way, which is enough for nearly every file. */
export const oneStepOptions = (job: TranspileJob, settings: Settings): Oxc.TransformOptions =>
  extend(languageOptions(job, settings), { target: loweringTarget(settings) })

export function mapOfOneStep(job: TranspileJob, settings: Settings): SourceMap | undefined {
  const options = { ...oneStepOptions(job, settings), sourceType: 'unambiguous', sourcemap: true } as const
  return oxc().transformSync(job.id, job.source, options).map
}

export async function runOxc(id: string, code: string, options: Oxc.TransformOptions): Promise<OxcOutput> {
  const transform = code.length < LEAST_LENGTH_FOR_POOL ? oxc().transformSync : oxc().transform
  const runAs = async (sourceType: Oxc.TransformOptions['sourceType']): Promise<Oxc.TransformResult> =>
    transform(id, code, extend(options, { sourceType, sourcemap: options.sourcemap || sourceType !== 'unambiguous' }))
  let result = await runAs('unambiguous')
  for (const sourceType of otherReadings(code, result)) {
    const other = await runAs(sourceType)
    if (other.errors.some(isError)) continue
    result = other
    break
  }
  return {
    code: withoutAddedExport(result.code, code),
    map: result.map,
    errors: result.errors.filter(isError).map(fault => inCharacters(syntaxFinding(fault), code)),
    warnings: result.errors.filter(fault => !isError(fault)).map(fault => fault.message),
  }
}

const isError = ({ severity }: Oxc.OxcError): boolean => severity === 'Error'

/** Without `import` or `export`, oxc takes a file for a classic script. */
function otherReadings(code: string, result: Oxc.TransformResult): Oxc.TransformOptions['sourceType'][] {
  if (result.errors.some(isError)) return ['commonjs', 'module']
  const requiresJsxRuntime = /^var \w+ = require\(".*\/jsx-(dev-)?runtime"\);$/m.test(result.code)
  return requiresJsxRuntime && !/\b(module|exports|require)\b/.test(code) ? ['module'] : []
}

/** oxc marks a file whose imports were all types as a module, which would break one that sets `module.exports`. */
function withoutAddedExport(output: string, input: string): string {
  const mark = 'export {};\n'
  return output.endsWith(mark) && !/\bexport\s*\{\s*\}/.test(input) ? output.slice(0, -mark.length) : output
}

/** oxc-transform counts in bytes. */
function inCharacters(finding: Finding, code: string): Finding {
  const bytes = Buffer.from(code)
  const offset = (at: number): number => bytes.toString('utf8', 0, at).length
  return { ...finding, start: offset(finding.start), end: offset(finding.end) }
}

/** For each feature, code that has it and a mark of that. */
const PROBES = {
  'class fields': ['class A { a = 1; static b = 2 }', /a = 1;\s*static/],
  'private members': ['class A { #a() {} }', /#a/],
  'async functions': ['async function a() {}', /async function/],
  'async generators': ['async function* a() {}', /async function\*/],
  'object rest': ['var { ...a } = b', /\.\.\./],
} as const

const probed = new Map<string, boolean>()

/** Whether oxc lowers a feature for the target. Its tables of engines are its own, so it is asked. */
export function lowers(settings: Settings, feature: keyof typeof PROBES): boolean {
  const target = loweringTarget(settings)
  if (!target) return false
  const key = `${feature} ${target.join()}`
  const [code, mark] = PROBES[feature]
  if (!probed.has(key)) probed.set(key, !mark.test(oxc().transformSync('probe.js', code, { target }).code))
  return probed.get(key) === true
}
