import type * as Ast from 'oxc-parser'
import { stringOf } from '../script-sites.ts'

export interface GlobRequest {
  readonly patterns: readonly string[]
  readonly eager: boolean
  /** The one export to take. Unset for the whole module. */
  readonly exportName: string | undefined
  /** Empty, or with its `?`. */
  readonly query: string
  readonly base: string | undefined
  /** Takes hidden files and those in `node_modules` too. */
  readonly exhaustive: boolean
  readonly caseSensitive: boolean
}

/** A glob that cannot be used, and what to do about it. */
export class GlobError extends Error {
  readonly remedy: string

  constructor(text: string, remedy: string) {
    super(text)
    this.remedy = remedy
  }
}

interface Options {
  eager?: boolean
  import?: string
  query?: string | Record<string, string>
  as?: string
  base?: string
  exhaustive?: boolean
  caseSensitive?: boolean
}

const OPTION_TYPES: Readonly<Record<keyof Options, readonly string[]>> = {
  eager: ['boolean'],
  import: ['string'],
  query: ['string', 'object'],
  as: ['string'],
  base: ['string'],
  exhaustive: ['boolean'],
  caseSensitive: ['boolean'],
}

export function readRequest({ arguments: [first, second] }: Ast.CallExpression): GlobRequest {
  const patterns = first ? [valueOf(first)].flat() : []
  if (!first || !patterns.every(pattern => typeof pattern === 'string'))
    throw new GlobError('import.meta.glob needs a pattern, or an array of them', 'Write one such as "./pages/*.js".')
  const options = checkOptions(second ? valueOf(second) : {})
  const { eager = false, as, query = as ?? '', base, exhaustive = false, caseSensitive = true } = options
  const queryText = typeof query === 'string' ? query : String(new URLSearchParams(query)).replace(/=(?=&|$)/g, '')
  const exportName = options.import ?? (as === 'raw' || as === 'url' ? 'default' : undefined)
  return {
    patterns,
    eager,
    exportName: exportName === '*' ? undefined : exportName,
    query: queryText.replace(/^(?!\?|$)/, '?'),
    base,
    exhaustive,
    caseSensitive,
  }
}

function checkOptions(options: unknown): Options {
  const names = Object.keys(OPTION_TYPES)
  const remedy = `Its options are ${names.join(', ')}.`
  if (typeof options !== 'object' || !options || Array.isArray(options))
    throw new GlobError('The second argument of import.meta.glob must be an object', remedy)
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) throw new GlobError(`import.meta.glob has no option "${name}"`, remedy)
    const types = OPTION_TYPES[name as keyof Options]
    if (value === null || !types.includes(typeof value))
      throw new GlobError(`The option "${name}" of import.meta.glob has the wrong type`, `Use: ${types.join(' or ')}.`)
  }
  return options
}

function valueOf(node: Ast.Node | null): unknown {
  if (node?.type === 'Literal') return node.value
  if (node?.type === 'ArrayExpression') return node.elements.map(valueOf)
  // Minified packages write `true` as `!0`.
  if (node?.type === 'UnaryExpression' && node.operator === '!') return !valueOf(node.argument)
  if (node?.type === 'ObjectExpression') return Object.fromEntries(node.properties.map(entryOf))
  return stringOf(node) ?? refuseVariable()
}

function entryOf(property: Ast.ObjectPropertyKind): [string, unknown] {
  if (property.type !== 'Property' || property.computed) return refuseVariable()
  return [
    property.key.type === 'Identifier' ? property.key.name : String(valueOf(property.key)),
    valueOf(property.value),
  ]
}

function refuseVariable(): never {
  const remedy = 'The files are found before the code runs. Match all that may be needed, and pick among the keys.'
  throw new GlobError('The arguments of import.meta.glob must be written out, with no variables', remedy)
}
