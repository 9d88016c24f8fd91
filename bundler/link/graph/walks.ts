import { postOrder } from '../../records/traverse.ts'

/** For each node, those that lead to it. */
export function reverseEdges<Node>(
  nodes: readonly Node[],
  next: (node: Node) => Iterable<Node>,
): (node: Node) => readonly Node[] {
  const sources = new Map<Node, Node[]>()
  for (const node of nodes) {
    for (const target of next(node)) if (!sources.get(target)?.push(node)) sources.set(target, [node])
  }
  return node => sources.get(node) ?? []
}

/** Groups the nodes that can all reach each other, each group after those that it leads to. This is Kosaraju's algorithm. */
export function findComponents<Node>(nodes: readonly Node[], next: (node: Node) => Iterable<Node>): Node[][] {
  const previous = reverseEdges(nodes, next)
  const placed = new Set<Node>()
  const components: Node[][] = []
  const isOpen = (node: Node): boolean => !placed.has(node)
  for (const node of postOrder(nodes, next).reverse()) {
    if (placed.has(node)) continue
    const component = previous(node).some(isOpen) ? postOrder([node], at => previous(at).filter(isOpen)) : [node]
    for (const member of component) placed.add(member)
    components.push(component)
  }
  return components.reverse()
}
