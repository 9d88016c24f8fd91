interface Command {
  run(args: string[]): Promise<void>
}

// Each command is loaded only when it runs, so none pays for another's start-up.
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['start', () => import('./start.ts')],
  ['dev', () => import('./start.ts')],
  ['serve', () => import('./start.ts')],
  ['run', () => import('./run.ts')],
  ['preview', () => import('./preview.ts')],
  ['build', () => import('./build.ts')],
])

const args = process.argv.slice(2)
const named = COMMANDS.get(args[0])
void (named?.() ?? import('./bundle.ts')).then(command => command.run(named ? args.slice(1) : args))
