import { checkCompileOptions } from '../compile/check-options.ts'
import { PluginHost } from '../host/host.ts'
import { setUpPlugins } from '../host/plugin-build.ts'
import { PLUGIN } from '../host/shapes.ts'
import type { BuildOptions, HookCall, Plugin } from '../host/types.ts'
import { failure } from '../messages/failure.ts'
import { Logger, type LogStream } from '../messages/logger.ts'
import { problem, type Message } from '../messages/message.ts'
import { findConflicts } from '../options/conflicts.ts'
import { validateOptions } from '../options/declare.ts'
import { resolveSettings, type Linker, type Settings } from '../options/settings.ts'
import { BUILD_OPTIONS } from '../options/tables.ts'
import type { LogOptions } from '../options/types.ts'

/** What a build gets from the program around it, beside the user's options. */
export interface Surroundings {
  /** Set up after the user's plugins. */
  readonly builtIns?: readonly Plugin[]
  readonly onHookCall?: (call: HookCall) => void
  readonly stdout?: { write(contents: Uint8Array): unknown }
  readonly stderr?: LogStream
}

export interface BuildSetUp {
  readonly settings: Settings
  readonly host: PluginHost
  readonly logger: Logger
}

/** Validates the options and sets the plugins up. It throws a `BuildFailure`, which it leaves to the caller to print. */
export async function setUpBuild(
  options: BuildOptions,
  linker: Linker,
  { builtIns = [], onHookCall, stderr }: Surroundings = {},
): Promise<BuildSetUp> {
  throwIfAny(validateOptions(BUILD_OPTIONS, options))
  throwIfAny((options.plugins ?? []).flatMap(faultsOfPlugin))
  const host = new PluginHost(loggerFor(options, stderr))
  if (onHookCall) host.trace(onHookCall)
  host.root = options.absWorkingDir ?? host.root
  try {
    const { errors } = await setUpPlugins(host, [...(options.plugins ?? []), ...builtIns], options, linker === 'hot')
    throwIfAny(errors)
    // Plugins may have changed the options.
    throwIfAny(validateOptions(BUILD_OPTIONS, options))
    throwIfAny(findConflicts(options, linker))
    const settings = resolveSettings(options, linker)
    throwIfAny(checkCompileOptions(settings))
    host.root = settings.root
    return { settings, host, logger: loggerFor(options, stderr) }
  } catch (error) {
    host.dispose()
    throw error
  }
}

/** The API is quieter than the command line: it prints warnings and errors alone unless told otherwise. */
export function loggerFor(options: LogOptions | undefined, stream?: LogStream): Logger {
  return new Logger({ ...options, logLevel: options?.logLevel ?? 'warning' }, stream)
}

function faultsOfPlugin(plugin: Plugin, index: number): Message[] {
  const name = `plugins[${index}]`
  const fault = plugin.name === '' ? problem('invalid-option', `"${name}.name" is empty`) : PLUGIN.check(plugin, name)
  return fault ? [{ ...fault, pluginName: typeof plugin.name === 'string' ? plugin.name : '' }] : []
}

function throwIfAny(errors: Message[]): void {
  if (errors.length > 0) throw failure({ errors })
}
