import { BUILD_OPTIONS, LOG_OPTIONS } from '../../bundler/index.ts'
import { APP_OPTIONS, CONFIG_FILE_OPTIONS } from '../config/index.ts'
import { SERVER_OPTIONS } from '../config/server-options.ts'
import { startServer } from '../dev/server.ts'
import { Terminal } from '../dev/terminal.ts'
import { messagesOf } from '../http/failure.ts'
import { INSPECTOR_PATH } from '../inspector/plugin.ts'
import { readCommandLine } from './command.ts'
import { settleMemorySoon } from './engine.ts'
import { listenForKeys, outliveClosedPipes } from './keys.ts'
import { withOwnSpelling } from './vite-flags.ts'

const { globals, cache } = BUILD_OPTIONS

const COMMAND = {
  usage: 'Usage: devsrv start [folder] [flags]\n\nServes the app, and updates the page on each save.',
  flags: { ...SERVER_OPTIONS, ...APP_OPTIONS, ...CONFIG_FILE_OPTIONS, ...LOG_OPTIONS, globals, cache },
  mostPositionals: 1,
}

export async function run(args: string[]): Promise<void> {
  const line = readCommandLine(COMMAND, withOwnSpelling(args))
  if (!line) return
  outliveClosedPipes()
  const report = (error: unknown): void => void new Terminal(line.options).problems({ errors: messagesOf(error) })
  // A plugin's stray promise or timer is no reason to stop serving.
  process.on('uncaughtException', report)
  try {
    const { server, terminal, open, built } = await startServer({ root: line.positionals[0], ...line.options }, 'info')
    terminal().hint(`Inspector: ${server.url}${INSPECTOR_PATH}`)
    void built.then(settleMemorySoon)
    const quit = (): Promise<void> => server.close().finally(() => process.exit())
    listenForKeys({ r: ['restart', server.restart], o: ['open the browser', open], q: ['quit', quit] }, terminal())
  } catch (error) {
    report(error)
    process.exitCode = 1
  }
}
