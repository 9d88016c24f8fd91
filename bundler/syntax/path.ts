import type { Node } from 'oxc-parser'
import type { Scope } from './scopes.ts'

/** A node and the way down to it. */
export interface Path<Target extends Node = Node> {
  readonly node: Target
  readonly parent: Path | undefined
}

/** With the scope in which it stands. */
export interface Place<Target extends Node = Node> extends Path<Target> {
  readonly scope: Scope
}

export type NameNode = Extract<Node, { type: 'Identifier' | 'JSXIdentifier' }>

/** How many of some paths, which are in source order, start before an offset. */
export function countBefore(paths: readonly Path[], offset: number): number {
  let low = 0
  for (let high = paths.length; low < high;) {
    const middle = (low + high) >> 1
    if (paths[middle].node.start < offset) low = middle + 1
    else high = middle
  }
  return low
}
