import type { Node } from 'oxc-parser'
import type { ImportRecord } from '../records/record.ts'
import type { ImportCall } from '../records/script.ts'
import type { VariableUse } from '../records/uses.ts'
import type { Path, Usage } from '../syntax/usage.ts'
import { spanOf, type Span } from '../text/edits.ts'
import type { DeadCode } from './dead-code.ts'
import type { AppliedDefines } from './defines.ts'
import { callOf, constantString, describeUse, isInTry, memberOf } from './position.ts'

export interface ImportCalls {
  readonly importCalls: ImportCall[]
  readonly requireUses: VariableUse[]
  acceptsItself: boolean
  acceptedExports?: string[]
  computedImports?: number[]
}

/** Finds the imports that are expressions, and adds their records to `imports`. */
export function findImportCalls(
  usage: Usage,
  defines: AppliedDefines,
  dead: DeadCode,
  code: string,
  imports: ImportRecord[],
): ImportCalls {
  const found: ImportCalls = { importCalls: [], requireUses: [], acceptsItself: false }
  const pending: { call: Span; record: ImportRecord | undefined }[] = []
  const add = (
    call: Path,
    argument: Node | undefined,
    rest: Omit<ImportRecord, 'specifier' | 'start' | 'end'>,
  ): boolean => {
    const defined = argument && defines.known.get(argument)?.value
    const specifier = typeof defined === 'string' ? defined : constantString(argument)
    if (!argument || specifier === undefined) return false
    const record = dead.has(call) ? undefined : { specifier, ...spanOf(argument), ...rest }
    pending.push({ call: spanOf(call.node), record })
    return true
  }

  for (const use of usage.globalUses) {
    if (!/^(require|module)$/.test(use.node.name) || defines.replaced.has(use.node)) continue
    const member = memberOf(use)
    if (use.node.name === 'module') {
      const call = member?.name === 'require' ? callOf(member.path) : undefined
      if (call?.node.arguments.length === 1)
        add(call, call.node.arguments[0], { kind: 'require-call', optional: isInTry(call) })
      continue
    }
    const isResolve = member?.name === 'resolve'
    const call = callOf(isResolve ? member.path : use)
    const kind = isResolve ? 'require-resolve' : 'require-call'
    const isImport =
      call?.node.arguments.length === 1 && add(call, call.node.arguments[0], { kind, optional: isInTry(call) })
    if (!isImport) found.requireUses.push(describeUse(use))
  }

  for (const call of usage.dynamicImports) {
    const { start, source, options, phase } = call.node
    if (!options && !phase && constantString(source) === undefined && !defines.known.has(source))
      (found.computedImports ??= []).push(start)
    if (/@vite-ignore|webpackIgnore:\s*true/.test(code.slice(start, source.start))) continue
    const attributes = readAttributes(options)
    if (attributes) add(call, source, { kind: 'dynamic-import', optional: isCaught(call), ...attributes })
  }

  const metas = usage.importMetas.filter(meta => !defines.replaced.has(meta.node))
  for (const meta of metas) {
    const call = hotCallOf(meta, 'accept')
    if (!call) continue
    const first = call.node.arguments.at(0)
    const named =
      first?.type === 'ArrayExpression' ? first.elements : constantString(first) === undefined ? undefined : [first]
    if (!named) found.acceptsItself = true
    for (const node of named ?? []) if (node) add({ node, parent: call }, node, { kind: 'dynamic-import', weak: true })
  }
  for (const call of found.acceptsItself ? [] : metas.flatMap(meta => hotCallOf(meta, 'acceptExports') ?? [])) {
    const [first] = call.node.arguments
    const names = first?.type === 'ArrayExpression' ? first.elements : [first]
    found.acceptsItself = true
    ;(found.acceptedExports ??= []).push(...names.flatMap(node => constantString(node ?? undefined) ?? []))
  }

  for (const { call, record } of pending.sort((a, b) => a.call.start - b.call.start)) {
    found.importCalls.push({ ...call, importIndex: record && imports.push(record) - 1 })
  }
  return found
}

function hotCallOf(meta: Path, name: string): ReturnType<typeof callOf> {
  const hot = memberOf(meta)
  const method = hot?.name === 'hot' ? memberOf(hot.path) : undefined
  return method?.name === name ? callOf(method.path) : undefined
}

function isCaught(call: Path): boolean {
  if (call.parent?.node.type === 'AwaitExpression') return isInTry(call)
  const method = memberOf(call)
  const next = method && callOf(method.path)
  if (!next) return false
  return method.name === 'catch' || (method.name === 'then' && (next.node.arguments.length > 1 || isCaught(next)))
}

/** Reads `{ with: { type: 'json' } }`. Unset where the options are only known at run time. */
function readAttributes(options: Node | null): Pick<ImportRecord, 'with'> | undefined {
  if (!options) return {}
  const outer = plainEntries(options)
  if (outer?.length === 0) return {}
  const inner = outer?.length === 1 && /^(with|assert)$/.test(outer[0][0]) ? plainEntries(outer[0][1]) : undefined
  const pairs = inner?.map(([key, value]) => [key, constantString(value)])
  return pairs?.every(([, value]) => value !== undefined) ? { with: Object.fromEntries(pairs) } : undefined
}

function plainEntries(node: Node): [string, Node][] | undefined {
  if (node.type !== 'ObjectExpression') return undefined
  const entries: [string, Node][] = []
  for (const property of node.properties) {
    if (property.type !== 'Property' || property.computed) return undefined
    entries.push([
      property.key.type === 'Identifier' ? property.key.name : (constantString(property.key) ?? ''),
      property.value,
    ])
  }
  return entries
}
