import type { Settings } from '../../options/settings.ts'

export const DEFINE_PATH = 'define/'

/** An object or array of `define` is one value, not a new copy at each use, so its uses become uses of a variable. */
export interface SharedDefines {
  /** The settings to analyse with, whose `define` has the variables in place of the objects. */
  readonly settings: Settings
  /** The key of `define` that each variable stands for. */
  readonly keys: ReadonlyMap<string, string>
}

const bySettings = new WeakMap<Settings, SharedDefines>()

export function sharedDefines(settings: Settings): SharedDefines {
  let shared = bySettings.get(settings)
  if (shared) return shared
  const keys = new Map<string, string>()
  const define = { ...settings.define }
  for (const key of Object.keys(define).filter(name => /^\s*[[{]/.test(define[name]))) {
    let variable = `define_${key.replace(/\W+/g, '_')}_default`
    while (keys.has(variable)) variable += '_'
    keys.set(variable, key)
    define[key] = variable
  }
  bySettings.set(settings, (shared = { settings: keys.size > 0 ? { ...settings, define } : settings, keys }))
  return shared
}
