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

/** Groups the nodes that can all reach each other, each group after those that it leads to. This is Tarjan's algorithm. */
export function findComponents<Node>(nodes: readonly Node[], next: (node: Node) => readonly Node[]): Node[][] {
  const components: Node[][] = []
  const open: Node[] = []
  /** Where a node stands in `open`; past its end once the node is in a component. */
  const places = new Map<Node, number>()
  const way = [{ targets: nodes, at: 0, place: -1, lowest: -1 }]
  for (let step = way[0]; ;) {
    if (step.at < step.targets.length) {
      const target = step.targets[step.at++]
      const place = places.get(target)
      if (place !== undefined) step.lowest = Math.min(step.lowest, place)
      else {
        places.set(target, open.length)
        way.push((step = { targets: next(target), at: 0, place: open.length, lowest: open.length }))
        open.push(target)
      }
      continue
    }
    const { place, lowest } = step
    way.pop()
    if (way.length === 0) return components
    step = way[way.length - 1]
    step.lowest = Math.min(step.lowest, lowest)
    if (lowest < place) continue
    const component = open.splice(place)
    for (const member of component) places.set(member, PLACED)
    components.push(component)
  }
}

const PLACED = 2 ** 30 - 1
