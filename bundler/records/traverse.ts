/**
 * Lists all that `roots` reach, each after what it leads to, as ES modules evaluate. It keeps its own stack, because
 * import chains can be longer than the call stack is deep.
 */
export function postOrder<Node>(roots: Iterable<Node>, next: (node: Node) => Iterable<Node>): Node[] {
  const order: Node[] = []
  const seen = new Set<Node>()
  const path: Node[] = []
  const stack = [roots[Symbol.iterator]()]
  while (stack.length > 0) {
    const step = stack[stack.length - 1].next()
    if (step.done) {
      stack.pop()
      order.push(...path.splice(-1))
    } else if (!seen.has(step.value)) {
      seen.add(step.value)
      path.push(step.value)
      stack.push(next(step.value)[Symbol.iterator]())
    }
  }
  return order
}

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
