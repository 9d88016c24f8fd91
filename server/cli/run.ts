import { resolve } from 'node:path'
import { BUILD_OPTIONS, LOG_OPTIONS, kinds, option } from '../../bundler/index.ts'
import { APP_OPTIONS, CONFIG_FILE_OPTIONS } from '../config/index.ts'
import { realFolder } from '../config/resolve.ts'
import { SERVER_OPTIONS } from '../config/server-options.ts'
import { runProgram } from '../dev/run-program.ts'
import { Terminal } from '../dev/terminal.ts'
import { messagesOf } from '../http/failure.ts'
import { readCommandLine } from './command.ts'

const COMMAND = {
  usage:
    "Usage: devsrv run [flags] <file> [arguments]\n\nRuns a program in Node. All that follows the file is the program's.",
  flags: {
    watch: option(kinds.boolean, 'On a save, swap the module or restart the program'),
    mode: APP_OPTIONS.mode,
    poll: SERVER_OPTIONS.poll,
    cache: BUILD_OPTIONS.cache,
    ...CONFIG_FILE_OPTIONS,
    ...LOG_OPTIONS,
  },
  epilogue: 'Flags that start with --inspect go to Node.',
}

export async function run(args: string[]): Promise<void> {
  const at = args.findIndex((arg, index) => arg[0] !== '-' && !/^(--mode|--config|-c)$/.test(args[index - 1] ?? ''))
  const own = at < 0 ? [...args, '--help'] : args.slice(0, at)
  const nodeFlags = own.filter(arg => arg.startsWith('--inspect'))
  const line = readCommandLine(
    COMMAND,
    own.filter(arg => !nodeFlags.includes(arg)),
  )
  if (!line) return
  const { watch = false, configFile, ...overrides } = line.options
  try {
    const file = realFolder(resolve(args[at]))
    const { code, signal } = await runProgram({
      file,
      args: args.slice(at + 1),
      nodeFlags,
      watch,
      configFile,
      overrides,
    })
    if (signal) process.kill(process.pid, signal)
    process.exit(code ?? 1)
  } catch (error) {
    new Terminal(overrides).problems({ errors: messagesOf(error) })
    process.exit(1)
  }
}
