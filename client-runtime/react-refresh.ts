// The page's side of React Fast Refresh. The plugin bundles it into the app, and calls it from each compiled file.
import runtime from 'react-refresh/runtime'
import type { Namespace } from './definition.ts'
import { readExport } from './read-export.ts'
import { narrowRefreshes } from './react-index.ts'
import { keepStateThroughErrors } from './react-state.ts'

interface Hot {
  readonly id: string
  readonly exports: Namespace
  invalidate(message: string, names: string[]): void
  on(event: string, listener: () => void): void
}

interface Context {
  _currentValue: unknown
  _currentValue2: unknown
}

const contextsById = new Map<string, Context>()
const contexts = new WeakSet<object>()

runtime.injectIntoGlobalHook(globalThis)
narrowRefreshes(runtime.getFamilyByType)
const restoreState = keepStateThroughErrors(type => runtime.getFamilyByType(type) ?? type)

// One refresh, when every module of the update has run: React never renders new code with old.
;(import.meta as { hot?: Hot }).hot?.on('devsrv:render', () => {
  // React captures a stack for each element, so a large render is a sixth faster from an empty one.
  queueMicrotask(runtime.performReactRefresh)
  queueMicrotask(restoreState)
})

export const register = runtime.register
export const signature = runtime.createSignatureFunctionForTransform

/** A context outlives edits to its file: a new one would part its provider from its consumers, and unmount both. */
export function keepContext(id: string, create: (value: unknown) => Context): (value: unknown) => Context {
  return value => {
    const kept = contextsById.get(id)
    if (kept) return Object.assign(kept, { _currentValue: value, _currentValue2: value })
    const context = create(value)
    if (context !== Object(context) || !('_currentValue' in context)) return context
    contextsById.set(id, context)
    contexts.add(context)
    return context
  }
}

/** The `accept` callback of a module with components. Its other exports go on to the modules that import them. */
export function boundary(hot: Hot): (next: Namespace | undefined) => void {
  for (const name of Object.keys(hot.exports)) {
    const value = readExport(hot.exports, name)
    if (runtime.isLikelyComponentType(value)) runtime.register(value, `${hot.id} export ${name}`)
  }
  return next => {
    if (!next) return
    const all = new Set([...Object.keys(hot.exports), ...Object.keys(next)])
    const names = [...all].filter(name => !isRefreshed(readExport(hot.exports, name), readExport(next, name)))
    if (names.length > 0) hot.invalidate(`its export "${names[0]}" is not a component`, names)
  }
}

function isRefreshed(before: unknown, after: unknown): boolean {
  // A kept context may have a new default value, which its consumers must read again.
  if (Object.is(before, after)) return !contexts.has(before as object)
  const family = runtime.isLikelyComponentType(before) && runtime.getFamilyByType(before)
  return Boolean(family) && family === runtime.getFamilyByType(after)
}
