import { statSync } from 'node:fs'
import { isAbsolute } from 'node:path'
import { problem, type Message } from '../messages/message.ts'
import { listTargets, type Linker } from './settings.ts'
import type { PlainOptions } from './types.ts'

/** A fault and its way out; or false, so that a rule reads as `condition && [fault, remedy]`. */
type Finding = readonly [text: string, remedy: string] | false

/** Finds what is wrong with options that each have the right type. */
export function findConflicts(options: PlainOptions, linker: Linker): Message[] {
  const findings = [...checkValues(options), ...(linker === 'static' ? checkOutput(options) : [])]
  return findings.flatMap(finding => (finding ? [problem('invalid-option', finding[0], null, finding[1])] : []))
}

const NEVER_LOWERED = ['gradient-interpolation', 'gradient-midpoints']
const CSS_BROWSERS = ['chrome', 'edge', 'firefox', 'ie', 'ios', 'opera', 'safari']
const CSS_TARGET = new RegExp(`^(esnext|(${CSS_BROWSERS.join('|')})\\d+(\\.\\d+){0,2})$`)

const isExtension = (text: string): boolean => /^\..*[^.]$/.test(text)

function* checkValues(options: PlainOptions): Iterable<Finding> {
  const { absWorkingDir: folder, external = [], loader = {}, resolveExtensions = [], outExtension = {} } = options
  if (folder) {
    const isFolder = isAbsolute(folder) && statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    yield !isFolder && [`The working directory "${folder}" cannot be used`, 'Give the absolute path of a folder.']
  }
  for (const pattern of external)
    yield pattern.split('*').length > 2 && [`The external "${pattern}" has several wildcards`, 'Use one "*" at most.']
  for (const extension of [
    ...Object.keys(loader).filter(Boolean),
    ...resolveExtensions,
    ...Object.values(outExtension),
  ])
    yield !isExtension(extension) && [`"${extension}" is not a file extension`, 'Write it with a dot, as in ".png".']
  for (const name of NEVER_LOWERED)
    yield options.supported?.[name] === false && [`"${name}" cannot be lowered`, 'Remove it from "supported".']
  for (const name of listTargets(options.cssTarget))
    yield (
      !CSS_TARGET.test(name) && [
        `"${name}" is not a target of "cssTarget"`,
        `Give "esnext", or a version of one of ${CSS_BROWSERS.join(', ')}.`,
      ]
    )
  yield (
    Boolean(options.tsconfig && options.tsconfigRaw) && [
      '"tsconfig" and "tsconfigRaw" cannot be used together',
      'Remove one of them.',
    ]
  )
}

function* checkOutput(options: PlainOptions): Iterable<Finding> {
  const { outfile, outdir, splitting = false, sourcemap, legalComments, entryPoints = [] } = options
  const entries = Object.values(entryPoints).map(entry => (typeof entry === 'string' ? entry : entry.in))
  const hasMany = entries.length + (options.stdin ? 1 : 0) > 1 || entries.some(entry => entry.includes('*'))
  const format = options.format ?? (options.bundle && options.platform === 'neutral' ? 'esm' : undefined)

  yield Boolean(outfile && outdir) && ['"outfile" and "outdir" cannot be used together', 'Remove one of them.']
  yield hasMany && !outdir && ['Several entry points need a folder for their outputs', 'Set "outdir".']
  yield splitting && !outdir && ['"splitting" needs a folder for its chunks', 'Set "outdir".']
  yield splitting && format !== 'esm' && ['"splitting" works only with ES modules', 'Set "format" to "esm".']
  for (const name of ['external', 'alias', 'globals'] as const) {
    const isUsed = Object.keys(options[name] ?? {}).length > 0
    yield isUsed && !options.bundle && [`"${name}" has no effect unless imports are followed`, 'Turn "bundle" on.']
  }
  if (outfile || outdir || hasMany) return

  const remedy = 'Set "outfile" or "outdir".'
  yield Boolean(sourcemap) && sourcemap !== 'inline' && ['A source map file cannot go to stdout', remedy]
  yield (legalComments === 'linked' || legalComments === 'external') && ['A legal file cannot go to stdout', remedy]
  for (const loader of ['file', 'copy'] as const)
    yield (
      Object.values(options.loader ?? {}).includes(loader) && [`The "${loader}" loader cannot write to stdout`, remedy]
    )
}
