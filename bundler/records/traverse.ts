/**
 * Lists all that `roots` reach, each after what it leads to, as ES modules evaluate. It keeps its own stack, because
 * import chains can be longer than the call stack is deep.
 */
export function postOrder<Node>(roots: Iterable<Node>, next: (node: Node) => Iterable<Node>): Node[] {
  const order: Node[] = []
  const seen = new Set<Node>()
  let frame: Frame<Node> | undefined = frameOf(roots, undefined, undefined)
  while (frame) {
    const { list, rest }: Frame<Node> = frame
    const node: Node | undefined = rest ? rest.next().value : frame.at < list.length ? list[frame.at++] : undefined
    if (node === undefined) {
      if (frame.node !== undefined) order.push(frame.node)
      frame = frame.caller
    } else if (!seen.has(node)) {
      seen.add(node)
      frame = frameOf(next(node), node, frame)
    }
  }
  return order
}

/** A node, and what is left of those that it leads to. An array needs no iterator, which is slow until it is optimised. */
interface Frame<Node> {
  readonly node: Node | undefined
  readonly list: readonly Node[]
  at: number
  readonly rest: Iterator<Node, undefined> | undefined
  readonly caller: Frame<Node> | undefined
}

const frameOf = <Node>(next: Iterable<Node>, node: Node | undefined, caller: Frame<Node> | undefined): Frame<Node> =>
  Array.isArray(next)
    ? { node, list: next, at: 0, rest: undefined, caller }
    : { node, list: [], at: 0, rest: next[Symbol.iterator](), caller }

/** Visits all that `roots` reach, many at a time. `visit` gives the nodes that one leads to. */
export function visitConcurrently<Node>(
  roots: Iterable<Node>,
  visit: (node: Node) => Promise<Iterable<Node>>,
): Promise<Set<Node>> {
  const seen = new Set<Node>()
  let open = 1
  return new Promise((done, fail) => {
    const add = (nodes: Iterable<Node>): void => {
      for (const node of nodes) {
        if (seen.has(node)) continue
        seen.add(node)
        open++
        visit(node).then(add).catch(fail)
      }
      if (--open === 0) done(seen)
    }
    add(roots)
  })
}
