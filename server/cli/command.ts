import { describeFlags, Logger, parseFlags, problem } from '../../bundler/index.ts'
import type { OptionsOf, OptionTable } from '../../bundler/index.ts'

export interface Command<Table extends OptionTable> {
  /** The lines of help above the flags. */
  readonly usage: string
  readonly flags: Table
  /** The lines of help below them. */
  readonly epilogue?: string
  readonly mostPositionals?: number
}

export interface CommandLine<Table extends OptionTable> {
  readonly options: OptionsOf<Table>
  readonly positionals: string[]
}

/** Reads a command's arguments. Gives nothing once it has printed the help, or errors and set the exit code. */
export function readCommandLine<Table extends OptionTable>(
  { usage, flags, epilogue, mostPositionals = Infinity }: Command<Table>,
  args: readonly string[],
): CommandLine<Table> | undefined {
  const all = args.includes('--help=all')
  if (all || args.includes('--help') || args.includes('-h')) {
    const hasMore = !all && Object.values(flags).some(option => option.advanced)
    const more = hasMore ? '"--help=all" lists every flag.\n' : ''
    const parts = [`${usage}\n`, describeFlags(flags, { all }), (epilogue ? `${epilogue}\n` : '') + more]
    process.stdout.write(parts.filter(Boolean).join('\n'))
    return undefined
  }
  const { options, positionals, errors } = parseFlags(flags, args)
  for (const extra of positionals.slice(mostPositionals))
    errors.push(problem('extra-argument', `The argument "${extra}" is one too many`, null, '"--help" shows the usage.'))
  if (errors.length === 0) return { options, positionals }
  new Logger(options).print({ errors, warnings: [] })
  process.exitCode = 1
  return undefined
}
