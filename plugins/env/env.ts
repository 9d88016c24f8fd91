import type { Plugin } from '../../bundler/public.ts'
import type { Env } from './files.ts'

export const PUBLIC_PREFIXES: readonly string[] = ['PUBLIC_', 'VITE_', 'REACT_APP_']

export interface EnvOptions {
  /** What `import.meta.env` holds. */
  readonly meta: Readonly<Record<string, string | boolean>>
  /** What `process.env` holds. */
  readonly process: Env
}

/** The only variables that a browser may see, sorted so that outputs do not depend on the shell's order. */
export function publicVariables(all: Readonly<Record<string, string | undefined>>, prefixes: readonly string[]): Env {
  const names = Object.keys(all).filter(name => prefixes.some(prefix => name.startsWith(prefix)))
  return Object.fromEntries(names.sort().map(name => [name, all[name] ?? '']))
}

/** Defines `import.meta.env` and `process.env`, whole and name by name. The user's own `define` wins. */
export function env(options: EnvOptions): Plugin {
  return {
    name: 'devsrv:env',
    tracksInputs: true,
    setup({ initialOptions }) {
      const define: Record<string, string> = {}
      for (const [object, values] of [
        ['import.meta.env', options.meta],
        ['process.env', options.process],
      ] as const) {
        define[object] = JSON.stringify(values)
        for (const [name, value] of Object.entries(values))
          if (/^[A-Za-z_]\w*$/.test(name)) define[`${object}.${name}`] = JSON.stringify(value)
      }
      initialOptions.define = { ...define, ...initialOptions.define }
    },
  }
}
