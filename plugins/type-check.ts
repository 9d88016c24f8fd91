// The project's own checker of types, in a process of its own.
import { spawn } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { decodeText, locateAt, problem, projectPath, type Message, type Plugin } from '../bundler/public.ts'
import { findTypeChecker, missingTool, rootOf } from './project-tools.ts'

/** Runs its arguments, and ends them with all that they start when its input ends, as it does however devsrv dies. */
const GUARD = `const detached = process.platform !== 'win32'
const child = require('child_process').spawn(process.execPath, process.argv.slice(1), { stdio: ['ignore', 1, 1], detached })
child.on('exit', code => process.exit(code ?? 1))
const end = () => process.kill(detached ? -child.pid : child.pid)
process.on('SIGINT', end).on('SIGTERM', end).on('SIGHUP', end).stdin.on('end', end).resume()`

const DIAGNOSTIC = /^(?:(.+)\((\d+),(\d+)\): )?error (TS\d+: .*)/

function commandFor(root: string): string[] | Message[] {
  const checker = findTypeChecker(root)
  if (!checker) return missingTool(root, '"typecheck"', 'typescript').errors as Message[]
  const config = join(root, 'tsconfig.json')
  if (!existsSync(config)) return [problem('missing-tsconfig', '"typecheck" needs a tsconfig.json beside the app')]
  const hasReferences = /^[^/\n]*"references"\s*:\s*\[\s*\{/m.test(decodeText(readFileSync(config)))
  return [checker.script, hasReferences ? '--build' : '--noEmit', '--pretty', 'false']
}

function messageOf([, file, line, column, text]: RegExpExecArray, root: string): Message {
  const path = file && resolve(root, file)
  const source = path && existsSync(path) && { name: projectPath(root, path), text: decodeText(readFileSync(path)) }
  return problem('type-error', text, source ? locateAt(source, Number(line) - 1, Number(column) - 1, 0) : null)
}

/** `report` gets all the errors at the end of each check. Gives what stops it. */
export function checkTypes(
  root: string,
  { watch }: { watch: boolean },
  report: (errors: Message[]) => void,
): () => void {
  const command = commandFor(root)
  if (!command.every(part => typeof part === 'string')) return (report(command as Message[]), () => {})
  const flags = watch ? ['--watch', '--preserveWatchOutput'] : []
  const child = spawn(process.execPath, ['-e', GUARD, '--', ...command, ...flags], {
    cwd: root,
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  const errors: Message[] = []
  let rest: string[] = []
  let isStopped = false
  createInterface({ input: child.stdout }).on('line', line => {
    const diagnostic = DIAGNOSTIC.exec(line)
    if (diagnostic) errors.push(messageOf(diagnostic, root))
    else if (/^\s+\S/.test(line) && errors.length > 0)
      errors[errors.length - 1].notes.push({ text: line.trim(), location: null })
    else if (/Found \d+ errors?\. Watching/.test(line)) report(errors.splice(0))
    else rest = [...rest.slice(-10), line]
  })
  child.on('close', code => {
    if (code && errors.length === 0)
      errors.push(problem('type-error', 'The check of types failed', null, rest.join('\n')))
    if (!isStopped) report(errors)
  })
  return () => {
    isStopped = true
    child.stdin.end()
  }
}

/** The check runs beside the build, and nothing is written if it fails. */
export const typeCheck: Plugin = {
  name: 'devsrv:type-check',
  setup(build) {
    let checked: Promise<Message[]>
    let stop: (() => void) | undefined
    build.onStart(
      () => void (checked = new Promise(done => (stop = checkTypes(rootOf(build), { watch: false }, done)))),
    )
    build.onBundle({ order: 'first' }, async () => ({ errors: await checked }))
    build.onEnd(() => stop?.())
  },
}
