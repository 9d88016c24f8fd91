// React's tree, as the hook for developer tools shows it.

export interface Hook {
  readonly memoizedState: unknown
  readonly queue: { readonly dispatch?: unknown } | null
  readonly next: Hook | null
}

export interface Fiber {
  readonly type: unknown
  readonly elementType: unknown
  readonly key: string | null
  readonly index: number
  child: Fiber | null
  sibling: Fiber | null
  /** Its twin from the render before. Unset until it has rendered twice. */
  readonly alternate: Fiber | null
  readonly memoizedState: unknown
  readonly stateNode: { setState?(state: unknown): void } | null
  readonly _debugHookTypes?: readonly string[] | null
}

export interface Root {
  /** 1 for a root of `createRoot`. */
  readonly tag?: number
  readonly current: Fiber
}

/** A family is all the versions of one component. */
export interface Refresh {
  readonly updatedFamilies: ReadonlySet<object>
  readonly staleFamilies: ReadonlySet<object>
}

export interface Renderer {
  readonly version?: string
  overrideHookState?(fiber: Fiber, hookIndex: number, path: [], value: unknown): void
  scheduleRefresh?(root: Root, refresh: Refresh): void
}

export interface DevtoolsHook {
  inject(renderer: Renderer): number
  onCommitFiberRoot(rendererId: number, root: Root, priority: unknown, didError: boolean): void
  onCommitFiberUnmount?(rendererId: number, fiber: Fiber): void
}

export const devtoolsHook = (): DevtoolsHook | undefined =>
  (globalThis as { __REACT_DEVTOOLS_GLOBAL_HOOK__?: DevtoolsHook }).__REACT_DEVTOOLS_GLOBAL_HOOK__
