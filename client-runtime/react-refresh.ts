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
  calledExports(): string[]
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

interface Lazy {
  readonly $$typeof?: symbol
  /** Before it has loaded, the result is the function that loads it. */
  readonly _payload: { readonly _status: number; readonly _result: (() => Promise<Namespace>) & Namespace }
}

const LOADED = 1
const lazies = new Map<string, { type: Lazy; component: unknown }>()

export function register(type: unknown, id: string): void {
  runtime.register(type, id)
  if ((type as Lazy | undefined)?.$$typeof === Symbol.for('react.lazy')) followLazy(type as Lazy, id)
}

/** React keeps what a lazy component first loaded. If the new one loads something else, the two become one family. */
function followLazy(type: Lazy, id: string): void {
  const last = lazies.get(id)
  const before = last?.type._payload._status === LOADED ? last.type._payload._result.default : last?.component
  lazies.set(id, { type, component: before })
  if (!before || typeof type._payload._result !== 'function') return
  void type._payload._result().then(({ default: after }) => {
    lazies.set(id, { type, component: after })
    if (isRefreshed(before, after)) return
    for (const component of [before, after]) runtime.register(component, `${id} loaded`)
    if (runtime.getFamilyByType(before) !== runtime.getFamilyByType(after)) return location.reload()
    runtime.performReactRefresh()
  })
}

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
    // React puts in a new component where it is rendered, but not where it is called as a function.
    const called = hot.calledExports()
    const names = [...all].filter(
      name => called.includes(name) || !isRefreshed(readExport(hot.exports, name), readExport(next, name)),
    )
    if (names.length > 0) hot.invalidate(`its export "${names[0]}" is not a component`, names)
  }
}

function isRefreshed(before: unknown, after: unknown): boolean {
  // A kept context may have a new default value, which its consumers must read again.
  if (Object.is(before, after)) return !contexts.has(before as object)
  const family = runtime.isLikelyComponentType(before) && runtime.getFamilyByType(before)
  return Boolean(family) && family === runtime.getFamilyByType(after)
}
