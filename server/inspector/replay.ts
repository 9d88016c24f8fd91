import { setImmediate } from 'node:timers/promises'
import { decodeText, type HookCall, type Module, PluginHost, replayModule, type Scanner } from '../../bundler/index.ts'
import type { ScanTimes, Step, Steps } from '../../client-runtime/inspector/data.ts'
import { describeError } from './history.ts'
import { HookTimes } from './hook-times.ts'

const MOST_CHARACTERS = 2_000_000

type Contents = string | Uint8Array

/** A host with the same hooks and tracers of its own, so that a replay and the server's work are told apart. */
function standInFor(host: PluginHost): PluginHost {
  const standIn = new PluginHost()
  standIn.root = host.root
  standIn.onLoad.push(...host.onLoad)
  standIn.onTransform.push(...host.onTransform)
  return standIn
}

/** Runs a module's hooks again and notes its code after each, so the server need keep no copies. */
export async function traceSteps(module: Module, scanner: Scanner): Promise<Steps> {
  const calls: HookCall[] = []
  const host = standInFor(scanner.host)
  host.trace(call => calls.push(call))
  const { read, record, errors } = await replayModule(module, scanner, host)

  const steps: Step[] = []
  let current: string | undefined
  const add = (step: Omit<Step, 'code' | 'isCut'>, contents: Contents): void => {
    current = textOf(contents)
    steps.push({ ...step, code: current?.slice(0, MOST_CHARACTERS), isCut: (current?.length ?? 0) > MOST_CHARACTERS })
  }
  if (read !== undefined) add({ action: 'On disk' }, read)
  for (const { plugin, hook, args, result, milliseconds } of calls) {
    const given = contentsOf(args)
    // Only the compiler changes the code between two hooks.
    if (given !== undefined && current !== undefined && given !== current) add({ action: 'Compiled' }, given)
    const contents = contentsOf(result)
    if (contents !== undefined && textOf(contents) !== given) add({ plugin, action: hook, milliseconds }, contents)
  }
  const script = record?.script.code
  const isSheetOrPage = record?.style !== undefined || record?.loader === 'html'
  if (script?.trim() && script !== current) add({ action: isSheetOrPage ? 'As a script' : 'Compiled' }, script)
  return { steps, errors: errors.map(describeError) }
}

/** Does the work of every module again, one at a time, so that no hook's time includes waiting for another. */
export async function timeScan(
  modules: readonly Module[],
  scanner: Scanner,
  isWanted: () => boolean,
): Promise<ScanTimes> {
  const times = new HookTimes(scanner.settings.root)
  const host = standInFor(scanner.host)
  host.onResolve.push(...scanner.host.onResolve)
  host.trace(times.add)
  let milliseconds = 0
  for (const module of modules) {
    // Requests and edits go first.
    await setImmediate()
    if (!isWanted()) break
    const began = performance.now()
    await replayModule(module, scanner, host)
    milliseconds += performance.now() - began
  }
  return { modules: modules.length, milliseconds, hooks: times.list() }
}

function contentsOf(value: unknown): Contents | undefined {
  const { contents } = Object(value) as { contents?: unknown }
  return typeof contents === 'string' || contents instanceof Uint8Array ? contents : undefined
}

function textOf(contents: Contents): string | undefined {
  const text = decodeText(contents)
  return typeof contents !== 'string' && text.includes('\0') ? undefined : text
}
