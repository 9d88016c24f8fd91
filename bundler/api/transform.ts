import type { BuildOptions } from '../host/types.ts'
import { failure, isFailure } from '../messages/failure.ts'
import { problem, type Message } from '../messages/message.ts'
import { validateOptions } from '../options/declare.ts'
import { stringOrBytes } from '../options/kinds.ts'
import { TRANSFORM_OPTIONS } from '../options/tables.ts'
import type { TransformOptions } from '../options/types.ts'
import type { TransformResult } from '../records/results.ts'
import { loggerFor, type Surroundings } from '../scan/set-up.ts'
import { buildOnce } from './builder.ts'

/** Compiles one text. It is a build of `stdin` that follows no import, reads no tsconfig and writes nothing. */
export async function transformOnce(
  input: string | Uint8Array,
  options: TransformOptions = {},
  { stderr }: Surroundings = {},
): Promise<TransformResult> {
  const errors = findFaults(input, options)
  if (errors.length > 0) {
    loggerFor({ logLevel: 'silent', ...options }, stderr).print({ errors, warnings: [] })
    throw failure({ errors }, 'Transform')
  }
  const built = await buildOnce(asBuildOptions(input, options), { stderr }).catch(error => {
    throw isFailure(error) ? failure(error, 'Transform') : error
  })
  const textOf = (ending: string): string | undefined =>
    built.outputFiles?.find(file => file.path.endsWith(ending))?.text
  return {
    warnings: built.warnings,
    code: textOf(OUTPUT_ENDING) ?? '',
    map: textOf('.map') ?? '',
    mangleCache: built.mangleCache,
    legalComments: options.legalComments === 'external' ? (textOf('.LEGAL.txt') ?? '') : undefined,
  }
}

const OUTPUT_ENDING = '-transformed'

function findFaults(input: unknown, options: TransformOptions): Message[] {
  const faults = [stringOrBytes.check(input, 'input') ?? [], validateOptions(TRANSFORM_OPTIONS, options)].flat()
  if (faults.length > 0) return faults
  return (['sourcemap', 'legalComments'] as const)
    .filter(name => options[name] === 'linked')
    .map(name => problem('invalid-option', `A transform has no file for "${name}" to link to`, null, 'Use "external".'))
}

function asBuildOptions(contents: string | Uint8Array, options: TransformOptions): BuildOptions {
  const { banner, footer, loader, sourcefile, sourcemap, ...common } = options
  const forBoth = (text: string | undefined): BuildOptions['banner'] => (text ? { js: text, css: text } : undefined)
  return {
    ...common,
    stdin: { contents, loader, sourcefile },
    outfile: `stdin${OUTPUT_ENDING}`,
    write: false,
    banner: forBoth(banner),
    footer: forBoth(footer),
    sourcemap: sourcemap === true ? 'external' : sourcemap,
    tsconfigRaw: options.tsconfigRaw || '{}',
    logLevel: options.logLevel ?? 'silent',
  }
}
