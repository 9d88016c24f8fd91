import { BUILD_OPTIONS, LOG_OPTIONS, failure } from '../../bundler/index.ts'
import { APP_OPTIONS, CONFIG_FILE_OPTIONS, loadConfig } from '../config/index.ts'
import { openBrowser } from '../dev/browser.ts'
import { HTTP_OPTIONS } from '../config/server-options.ts'
import { firstUrl } from '../dev/port.ts'
import { preview } from '../dev/preview.ts'
import { Terminal } from '../dev/terminal.ts'
import { messagesOf } from '../http/failure.ts'
import { readCommandLine } from './command.ts'
import { listenForKeys, outliveClosedPipes } from './keys.ts'
import { withOwnSpelling } from './vite-flags.ts'
import { builtBase } from '../dev/built-base.ts'

const COMMAND = {
  usage: 'Usage: devsrv preview [folder] [flags]\n\nServes what "devsrv build" wrote.',
  flags: {
    ...HTTP_OPTIONS,
    outdir: BUILD_OPTIONS.outdir,
    base: APP_OPTIONS.base,
    mode: APP_OPTIONS.mode,
    ...CONFIG_FILE_OPTIONS,
    ...LOG_OPTIONS,
  },
  mostPositionals: 1,
}

export async function run(args: string[]): Promise<void> {
  const line = readCommandLine(COMMAND, withOwnSpelling(args))
  if (!line) return
  const { configFile, ...overrides } = line.options
  const { config, problems } = await loadConfig({
    command: 'preview',
    root: line.positionals[0],
    configFile,
    overrides,
  })
  const terminal = new Terminal(config ?? overrides)
  outliveClosedPipes()
  try {
    terminal.problems({ warnings: problems.warnings })
    if (!config) throw failure(problems)
    const urls = await preview(
      { ...config, servedBase: (!overrides.base && builtBase(config.outdir)) || config.servedBase },
      terminal,
    )
    const open = (): Promise<void> => openBrowser(firstUrl(urls), config.open, terminal)
    terminal.urls(urls)
    listenForKeys({ o: ['open the browser', open], q: ['quit', () => process.exit()] }, terminal)
    if (config.open) await open()
  } catch (error) {
    terminal.problems({ errors: messagesOf(error) })
    process.exitCode = 1
  }
}
