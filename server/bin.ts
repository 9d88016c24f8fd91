#!/usr/bin/env node
interface Command {
  run(args: string[]): Promise<void>
}

// Each command is loaded only when it runs, so none pays for another's start-up.
const COMMANDS = new Map<string, string>([
  ['start', './cli/start.js'],
  ['preview', './cli/preview.js'],
  ['build', './cli/build.js'],
])

const args = process.argv.slice(2)
const path = COMMANDS.get(args[0])
void import(path ?? './cli/bundle.js').then((command: Command) => command.run(path ? args.slice(1) : args))
