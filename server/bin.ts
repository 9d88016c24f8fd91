#!/usr/bin/env node
import { optimiseLater } from './cli/engine.ts'

interface Command {
  run(args: string[]): Promise<void>
}

// Each command is loaded only when it runs, so none pays for another's start-up.
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['start', () => import('./cli/start.ts')],
  ['preview', () => import('./cli/preview.ts')],
  ['build', () => import('./cli/build.ts')],
])

const args = process.argv.slice(2)
const named = COMMANDS.get(args[0])
void (named?.() ?? import('./cli/bundle.ts')).then(command => {
  // After loading, for Node cannot use the compiled code of its own modules once a flag has changed.
  optimiseLater()
  return command.run(named ? args.slice(1) : args)
})
