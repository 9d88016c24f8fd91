// To find what an edit affects, React walks its whole tree, which takes longer as the app grows. This keeps an index of
// the mounted components, and shows that walk only the ones that matter. What to do with each is still React's choice.
import { devtoolsHook, type Fiber, type Root } from './react-fibers.ts'

type FamilyOf = (type: unknown) => object | undefined

/** The versions whose walk is known. Others get the whole tree. */
const KNOWN_VERSION = /^1[89]\./

/** With more families than this to refresh, the walk is a small part of the work. */
const MOST_FAMILIES = 200

/** Files the error boundaries: React mounts one afresh at any refresh, if it has caught an error. */
const BOUNDARIES = {}

interface Wrapper {
  readonly render?: unknown
  readonly _payload?: { readonly _result?: { readonly default?: unknown } }
  readonly getDerivedStateFromError?: unknown
  readonly prototype?: { readonly componentDidCatch?: unknown }
}

export function narrowRefreshes(familyOf: FamilyOf): void {
  const devtools = devtoolsHook()
  if (!devtools) return
  const indexes = new Map<number, FiberIndex>()
  const { inject, onCommitFiberRoot, onCommitFiberUnmount } = devtools
  devtools.inject = renderer => {
    const id = inject.call(devtools, renderer)
    const { scheduleRefresh, version = '' } = renderer
    if (!scheduleRefresh || !KNOWN_VERSION.test(version)) return id
    const index = new FiberIndex(familyOf)
    indexes.set(id, index)
    renderer.scheduleRefresh = (root, refresh) => {
      const families = [...refresh.updatedFamilies, ...refresh.staleFamilies]
      if (!isIndexed(root) || families.length > MOST_FAMILIES) return scheduleRefresh(root, refresh)
      const narrow = narrowTo(() => index.find(root, families))
      try {
        scheduleRefresh(narrow.root, refresh)
      } finally {
        narrow.join()
      }
    }
    return id
  }
  devtools.onCommitFiberRoot = (id, root, priority, didError) => {
    if (isIndexed(root)) indexes.get(id)?.addMounted(root)
    onCommitFiberRoot.call(devtools, id, root, priority, didError)
  }
  devtools.onCommitFiberUnmount = (id, fiber) => {
    indexes.get(id)?.remove(fiber)
    onCommitFiberUnmount?.call(devtools, id, fiber)
  }
}

/** A legacy root commits half-rendered trees while they suspend, which `addMounted` cannot follow. */
const isIndexed = (root: Root): boolean => root.tag === 1

class FiberIndex {
  readonly #familyOf: FamilyOf
  readonly #byFamily = new Map<object, Map<Fiber, Root>>()
  /** By type: the components of packages, and those that rendered before their module had registered them. */
  readonly #unregistered = new Map<object, Map<Fiber, Root>>()

  constructor(familyOf: FamilyOf) {
    this.#familyOf = familyOf
  }

  /** Goes only where the commit has been, so it costs a fraction of that. */
  addMounted(root: Root): void {
    const parents = [root.current]
    for (let parent; (parent = parents.pop());) {
      if (parent.child === parent.alternate?.child) continue
      for (let fiber = parent.child; fiber; fiber = fiber.sibling) {
        if (fiber.child) parents.push(fiber)
        if (fiber.alternate || typeof fiber.type === 'string') continue
        for (const type of typesOf(fiber)) this.#file(type, fiber, root)
      }
    }
  }

  remove(fiber: Fiber): void {
    for (const type of typesOf(fiber)) {
      takeOut(this.#unregistered, type, fiber)
      takeOut(this.#byFamily, this.#familyOf(type) ?? type, fiber)
    }
  }

  /** Either twin may be the current one, so it gives both. */
  find(root: Root, families: readonly object[]): Set<Fiber> {
    for (const [type, fibers] of this.#unregistered) {
      if (!this.#familyOf(type)) continue
      this.#unregistered.delete(type)
      for (const [fiber, owner] of fibers) this.#file(type, fiber, owner)
    }
    const found = new Set<Fiber>()
    for (const family of [...families, BOUNDARIES]) {
      for (const [fiber, owner] of this.#byFamily.get(family) ?? [])
        if (owner === root) found.add(fiber).add(fiber.alternate ?? fiber)
    }
    return found
  }

  #file(type: object, fiber: Fiber, root: Root): void {
    const family = type === BOUNDARIES ? type : this.#familyOf(type)
    const index = family ? this.#byFamily : this.#unregistered
    const fibers = index.get(family ?? type)
    if (fibers) fibers.set(fiber, root)
    else index.set(family ?? type, new Map<Fiber, Root>().set(fiber, root))
  }
}

function takeOut(index: Map<object, Map<Fiber, Root>>, key: object, fiber: Fiber): void {
  const fibers = index.get(key)
  fibers?.delete(fiber)
  if (fiber.alternate) fibers?.delete(fiber.alternate)
  if (fibers?.size === 0) index.delete(key)
}

const isObject = (value: unknown): value is object => value === Object(value)

/** All that React may judge a fiber by: its component, and what `memo`, `forwardRef` and `lazy` have wrapped. */
function typesOf({ type, elementType }: Fiber): object[] {
  if (!isObject(type)) return []
  const { render, getDerivedStateFromError, prototype } = type as Wrapper
  const isBoundary = getDerivedStateFromError ?? prototype?.componentDidCatch
  if (type === elementType && !render && !isBoundary) return [type]
  const loaded = (elementType as Wrapper | null)?._payload?._result?.default
  return [type, elementType, render, loaded, isBoundary && BOUNDARIES].filter(isObject)
}

/**
 * Gives React a tree of stand-ins that holds the fibers alone. They are cut from their neighbours for the walk, and
 * joined again when it reaches the last stand-in, which is before anything renders.
 */
function narrowTo(find: () => Set<Fiber>): { root: Root; join(): void } {
  const cuts: (Pick<Fiber, 'child' | 'sibling'> & { fiber: Fiber })[] = []
  const join = (): null => {
    for (const { fiber, child, sibling } of cuts.splice(0)) Object.assign(fiber, { child, sibling })
    return null
  }
  const standIn = (child: Fiber | null, sibling: Fiber | null): Fiber => ({ alternate: null, child, sibling }) as Fiber
  // Some versions of React recurse into siblings, so the tree is balanced.
  const treeOf = (fibers: Fiber[]): Fiber | null =>
    fibers.length < 2
      ? (fibers[0] ?? null)
      : standIn(treeOf(fibers.slice(0, fibers.length >> 1)), treeOf(fibers.slice(fibers.length >> 1)))
  const root = {
    // React reads this after it has run the pending effects, which may mount more.
    get current(): Fiber {
      const fibers = [...find()]
      for (const fiber of fibers) {
        cuts.push({ fiber, child: fiber.child, sibling: fiber.sibling })
        fiber.child = fiber.sibling = null
      }
      return standIn(treeOf(fibers), Object.defineProperty(standIn(null, null), 'sibling', { get: join }))
    },
  }
  return { root, join }
}
