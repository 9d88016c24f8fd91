// The page's side of hot updates for Preact: the calls that compiled files make, in the terms of Prefresh.
import '@prefresh/core'
import { flush } from '@prefresh/utils'
import { options } from 'preact'
import type { Namespace } from './definition.ts'
import { readExport } from './read-export.ts'

interface Hot {
  readonly id: string
  readonly exports: Namespace
  invalidate(message: string, names: string[]): void
  on(event: string, listener: () => void): void
}

interface Node {
  type?: object
  readonly props?: { readonly children?: unknown }
}

type Sign = (type?: unknown, key?: string, forceReset?: boolean, getCustomHooks?: () => unknown[]) => unknown

declare const __PREFRESH__: {
  register(type: unknown, id: string): void
  getPendingUpdates(): [object, object][]
  sign(...args: [...Parameters<Sign>, status: string | undefined]): string | undefined
}

const contexts = new Map<string, object>()
const registered = new WeakSet<object>()
const successors = new WeakMap<object, object>()
let hasUpdated = false

;(import.meta as { hot?: Hot }).hot?.on('vite:afterUpdate', () => {
  for (const [before, after] of __PREFRESH__.getPendingUpdates()) {
    successors.set(before, after)
    // A name may go back to a component that it stood for before.
    successors.delete(after)
  }
  hasUpdated = true
  flush()
})

// Prefresh updates the nodes that are on screen, but a parent may render again with the `children` that it has kept,
// and bring an old component back. `__b` is the name that Preact's builds give the hook before each diff.
const hooks = options as { __b?(node: Node): void }
const beforeDiff = hooks.__b
hooks.__b = node => {
  if (hasUpdated) renew(node.props?.children)
  beforeDiff?.(node)
}

function renew(children: unknown): void {
  for (const child of [children].flat(Infinity) as (Node | null | undefined)[]) {
    for (let next; child?.type && (next = successors.get(child.type));) child.type = next
  }
}

export function register(type: unknown, id: string): void {
  if (typeof type === 'function') registered.add(type)
  __PREFRESH__.register(type, id)
}

/** Its first calls name a component and the wrappers around it; the one with no arguments comes as it renders. */
export function signature(): Sign {
  let component: unknown
  let status: string | undefined
  return (type, key, forceReset, getCustomHooks) => {
    component ??= type
    status = __PREFRESH__.sign(type ?? component, key, forceReset, getCustomHooks, type ? 'begin' : status)
    return type
  }
}

/** A context outlives edits to its file, and takes the new default value: a new one would unmount its provider. */
export function keepContext(id: string, create: (value: unknown) => object): (value: unknown) => object {
  return value => {
    const context = create(value)
    if (context !== Object(context) || !('Provider' in context)) return context
    if (!contexts.has(id)) contexts.set(id, context)
    // Preact's builds call the default value `__`.
    return Object.assign(contexts.get(id) ?? context, { __: value })
  }
}

/** The `accept` callback of a module with components. Its other exports go on to the modules that import them. */
export function boundary(hot: Hot): (next: Namespace | undefined) => void {
  const { exports } = hot
  for (const name of Object.keys(exports)) {
    const value = readExport(exports, name)
    // The compiler marks no classes.
    if (typeof value === 'function' && value.prototype?.render) register(value, `${hot.id} ${name}`)
  }
  return next => {
    if (!next) return
    const isRefreshed = (name: string): boolean => {
      const pair = [readExport(exports, name), readExport(next, name)]
      if (Object.is(pair[0], pair[1])) return ![...contexts.values()].includes(pair[0] as object)
      return pair.every(value => registered.has(value as object))
    }
    const names = [...new Set([...Object.keys(exports), ...Object.keys(next)])].filter(name => !isRefreshed(name))
    if (names.length > 0) hot.invalidate(`its export "${names[0]}" is not a component`, names)
  }
}
