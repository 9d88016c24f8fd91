// A render error with no error boundary unmounts the whole tree, and Fast Refresh mounts the fix afresh. This carries
// the state across, through the hook that React offers to developer tools.
import { devtoolsHook, type Fiber, type Hook, type Renderer, type Root } from './react-fibers.ts'

/** The state of one component, and of those below it by key or position. */
interface Saved {
  readonly identity: unknown
  readonly hookTypes: string | undefined
  readonly children: Map<string | number, Saved>
  /** Unset once it is given back. */
  state: { readonly hooks: ReadonlyMap<number, unknown>; readonly ofClass: unknown } | undefined
}

/** Restored state can mount more components, each of which takes a commit to get its own. */
const MOST_COMMITS = 50

/** Gives a function to call after each refresh. `identityOf` is the same for all versions of a component. */
export function keepStateThroughErrors(identityOf: (type: unknown) => unknown): () => void {
  const devtools = devtoolsHook()
  const renderers = new Map<number, Renderer>()
  const failed = new Map<Root, { saved: Saved; renderer: Renderer | undefined; commits: number }>()

  const save = (fiber: Fiber): Saved => ({
    identity: identityOf(fiber.elementType),
    hookTypes: fiber._debugHookTypes?.join(),
    children: new Map(childrenOf(fiber).map(child => [child.key ?? child.index, save(child)])),
    state: { hooks: stateHooksOf(fiber), ofClass: fiber.stateNode?.setState && fiber.memoizedState },
  })

  /** Gives whether it changed any state. */
  const restore = (fiber: Fiber, saved: Saved | undefined, renderer: Renderer | undefined): boolean => {
    if (!saved || saved.identity !== identityOf(fiber.elementType)) return false
    const state = saved.hookTypes === fiber._debugHookTypes?.join() ? saved.state : undefined
    saved.state = undefined
    for (const [index, value] of state?.hooks ?? []) renderer?.overrideHookState?.(fiber, index, [], value)
    if (state?.ofClass) fiber.stateNode?.setState?.(state.ofClass)
    const below = childrenOf(fiber).map(child => restore(child, saved.children.get(child.key ?? child.index), renderer))
    return Boolean(state?.hooks.size || state?.ofClass) || below.includes(true)
  }

  const restoreAll = (): void => {
    for (const [root, entry] of failed) {
      if (!root.current.child) continue
      if (!restore(root.current, entry.saved, entry.renderer) || ++entry.commits > MOST_COMMITS) failed.delete(root)
    }
  }

  if (!devtools) return restoreAll
  const { inject, onCommitFiberRoot } = devtools
  devtools.inject = renderer => {
    const id = inject.call(devtools, renderer)
    renderers.set(id, renderer)
    return id
  }
  devtools.onCommitFiberRoot = (id, root, priority, didError) => {
    const { child, alternate } = root.current
    const wasRestoring = Boolean(failed.get(root)?.commits)
    // State that makes the fixed code throw is not worth having.
    if (didError && !child && wasRestoring) failed.delete(root)
    else if (didError && !child && alternate?.child)
      failed.set(root, { saved: save(alternate), renderer: renderers.get(id), commits: 0 })
    else if (wasRestoring) queueMicrotask(restoreAll)
    onCommitFiberRoot.call(devtools, id, root, priority, didError)
  }
  return restoreAll
}

function childrenOf(fiber: Fiber): Fiber[] {
  const children = []
  for (let child = fiber.child; child; child = child.sibling) children.push(child)
  return children
}

/** The values of `useState` and `useReducer`, by their place among the hooks. */
function stateHooksOf(fiber: Fiber): Map<number, unknown> {
  const values = new Map<number, unknown>()
  let hook = fiber._debugHookTypes ? (fiber.memoizedState as Hook | null) : null
  for (let index = 0; hook; hook = hook.next, index++) if (hook.queue?.dispatch) values.set(index, hook.memoizedState)
  return values
}
