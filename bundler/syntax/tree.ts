import type { Node, Program } from 'oxc-parser'
import { parse, parser, type ScriptLoader } from './parse.ts'
import type { Path } from './usage.ts'

export type NodeOf<Type extends Node['type']> = Node & { type: Type }

/** What to do on meeting each type of node. */
export type Visitor<At extends Path = Path> = {
  readonly [Type in Node['type']]?: (node: NodeOf<Type>, path: At) => void
}

export function visit<At extends Path>(path: At, visitor: Visitor<At>): void {
  ;(visitor[path.node.type] as ((node: Node, path: At) => void) | undefined)?.(path.node, path)
}

/** Visits every node, parents first. It keeps its own stack, so no tree is too deep for it. */
export function walk(root: Node, visitor: Visitor): void {
  const keys = parser().visitorKeys
  const pending: Path[] = [{ node: root, parent: undefined }]
  for (let path = pending.pop(); path; path = pending.pop()) {
    const { node } = path
    visit(path, visitor)
    const fields = keys[node.type]
    for (let field = fields.length - 1; field >= 0; field--) {
      const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[fields[field]]
      if (!child) continue
      if (!Array.isArray(child)) pending.push({ node: child, parent: path })
      else
        for (let at = child.length - 1; at >= 0; at--)
          if (child[at]) pending.push({ node: child[at] as Node, parent: path })
    }
  }
}

/** The tree of code whose errors are reported by another step. */
export const treeOf = (code: string, lang: ScriptLoader = 'jsx'): Program => parse(code, { lang }).program

/** Where code can be added without ending the directives or displacing a hashbang. */
export function afterDirectives({ body, end }: NodeOf<'Program' | 'BlockStatement'>): number {
  return body.find(statement => !('directive' in statement && statement.directive))?.start ?? end
}

/** The local names of `import * as`. */
export function namespaceImports(program: Program): string[] {
  return program.body
    .flatMap(node => (node.type === 'ImportDeclaration' ? node.specifiers : []))
    .flatMap(specifier => (specifier.type === 'ImportNamespaceSpecifier' ? specifier.local.name : []))
}
