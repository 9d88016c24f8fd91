import type { Env } from '../../plugins/env/files.ts'

/** The names that env files gave this process, as against the shell. */
const exposed = new Set<string>()

/** Puts the variables of the env files into `process.env`, in place of those of an earlier call. The shell wins. */
export function exposeEnv(env: Env): void {
  hideEnv()
  for (const [name, value] of Object.entries(env)) {
    if (name in process.env) continue
    process.env[name] = value
    exposed.add(name)
  }
}

/** Call before the env files are read again, or their old values would pass for the shell's. */
export function hideEnv(): void {
  for (const name of exposed) delete process.env[name]
  exposed.clear()
}
