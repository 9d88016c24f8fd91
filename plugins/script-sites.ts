// For plugins that rewrite expressions of compiled scripts.
import { readFileSync } from 'node:fs'
import type * as Ast from 'oxc-parser'
import { decodeText, lazyLibrary, locate, parseScript, projectPath, type Location } from '../bundler/public.ts'

const parser = lazyLibrary<typeof Ast>('oxc-parser')

/** Visits the nodes of a script, and gives where its first statement starts. One that does not parse is passed over. */
export function visitScript(code: string, visitor: Ast.VisitorObject): number {
  const { program, errors } = parseScript(code, { lang: 'jsx' })
  if (errors.length === 0) new (parser().Visitor)(visitor).visit(program)
  return program.body.at(0)?.start ?? 0
}

/** The text of a string, or of a template with nothing put into it. */
export function stringOf(node: Ast.Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  return node?.type === 'TemplateLiteral' && node.quasis.length === 1 ? (node.quasis[0].value.cooked ?? '') : undefined
}

/** Compiling moves lines, so a message is placed by finding a text in the file again, after `skip` earlier ones. */
export function locateText(root: string, path: string, wanted: string, skip = 0): Location {
  const text = decodeText(readFileSync(path))
  let start = text.indexOf(wanted)
  for (let count = 0; count < skip && start >= 0; count++) start = text.indexOf(wanted, start + 1)
  const span = start < 0 ? { start: 0, end: 0 } : { start, end: start + wanted.length }
  return locate({ name: projectPath(root, path), text }, span)
}
