import type * as Magic from 'magic-string'
import type { Program } from 'oxc-parser'
import { callOf, isAssigned, startsStatement } from '../../analyze/position.ts'
import { findUsage } from '../../syntax/usage.ts'
import { INLINE_MARK } from '../../compile/inlining.ts'
import { treeOf } from '../../syntax/tree.ts'
import { lazyLibrary } from '../../lazy-library.ts'
import { replace, type Edit, type Span } from '../../text/edits.ts'
import type { SourceMap } from '../../text/source-map.ts'

const magic = lazyLibrary<typeof Magic>('magic-string')

const NAME_BEFORE = /(?<=([\p{ID_Continue}$]+))/uy

/** A mark, with the name that it follows. */
interface Mark extends Span {
  readonly name: Span
}

function findMarks(code: string): Map<string, Record<string, Mark | undefined>> {
  const marks = new Map<string, Record<string, Mark | undefined>>()
  for (const { 0: text, 1: kind, 2: key, index } of code.matchAll(INLINE_MARK)) {
    const name = { start: index - nameBefore(code, index).length, end: index }
    let kinds = marks.get(key)
    if (!kinds) marks.set(key, (kinds = {}))
    kinds[kind] = { start: index, end: index + text.length, name }
  }
  return marks
}

function nameBefore(code: string, index: number): string {
  NAME_BEFORE.lastIndex = index
  return NAME_BEFORE.exec(code)?.[1] ?? ''
}

/**
 * Moves each function that has one caller to that call. Its name, which is unique and so compresses badly, is then
 * not needed. Unset if there is no such function.
 */
export function inlineFunctions(code: string, sourcemap: boolean): { code: string; map?: SourceMap } | undefined {
  let text: Magic.default | undefined
  // A function can only move while it is in one piece, so it goes before those that move into it, which come earlier.
  const functions = [...findMarks(code).values()].sort((a, b) => (b.head?.start ?? 0) - (a.head?.start ?? 0))
  for (const { head, end, call, 'leading-call': leadingCall } of functions) {
    const site = call ?? leadingCall
    if (!head || !end || !site) continue
    text ??= new (magic().default)(code)
    text.remove(code.lastIndexOf('function', head.name.start - 'function'.length), head.end)
    text.update(site.name.start, site.name.end, `${leadingCall ? ';' : ''}(function`)
    text.update(site.start, site.end, ')')
    text.move(head.end, end.end + '}'.length, site.start)
  }
  return (
    text && {
      code: text.toString(),
      map: sourcemap ? text.generateMap({ hires: 'boundary', source: 'chunk' }) : undefined,
    }
  )
}

/** Replaces each call of a function that returns its argument with that argument. */
export function identityEdits(code: string): Edit[] {
  const names = [...code.matchAll(INLINE_MARK)]
    .filter(match => match[1] === 'identity')
    .map(({ index }) => nameBefore(code, index))
  // Most such functions are only passed around, and then there is no need to parse.
  const called = new Set(names.filter(name => new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}\\(`).test(code)))
  if (called.size === 0) return []
  const program = treeOf(code)
  const usage = findUsage(unwrapped(program), name => called.has(name))
  for (const use of usage.topLevelUses.filter(isAssigned)) called.delete(use.node.name)
  return usage.topLevelUses.flatMap(use => {
    const [argument, other] = callOf(use)?.node.arguments ?? []
    const call = callOf(use)?.node
    if (!call || !argument || other || argument.type === 'SpreadElement' || !called.has(use.node.name)) return []
    // The comma keeps a method from gaining a `this`. A pure call's annotation must not pass to its argument.
    return replace(
      { start: call.start, end: code.indexOf('(', use.node.end) + 1 },
      `${startsStatement(use) ? ';' : ''}(0, `,
    )
  })
}

/** The top level of an `iife` chunk is the body of its function. */
function unwrapped(program: Program): Program {
  const [only, other] = program.body.filter(node => !('directive' in node && node.directive))
  const value =
    only?.type === 'VariableDeclaration'
      ? only.declarations[0].init
      : only?.type === 'ExpressionStatement'
        ? only.expression
        : undefined
  const body = value?.type === 'CallExpression' && 'body' in value.callee ? value.callee.body : undefined
  return !other && body?.type === 'BlockStatement' ? { ...program, body: body.body } : program
}
