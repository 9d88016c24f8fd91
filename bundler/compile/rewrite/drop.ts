import type { Program } from 'oxc-parser'
import { callOf, memberOf, startsStatement } from '../../analyze/position.ts'
import type { Path, Usage } from '../../syntax/usage.ts'
import type { Settings } from '../../options/settings.ts'
import { replace, type Edit } from '../../text/edits.ts'
import { walk } from '../../syntax/tree.ts'

export function mayDrop(code: string, { drop = [], dropLabels = [] }: Settings): boolean {
  return [...drop, ...dropLabels].some(word => code.includes(word))
}

/** Removes what `drop` and `dropLabels` name. An empty statement stays, which is right in every position. */
export function dropEdits(program: Program, usage: Usage, { drop = [], dropLabels = [] }: Settings): Edit[] {
  const edits = drop.includes('console')
    ? usage.globalUses.filter(use => use.node.name === 'console').flatMap(dropConsole)
    : []
  walk(program, {
    DebuggerStatement: node => void (drop.includes('debugger') && edits.push(replace(node, ';'))),
    LabeledStatement: node => void (dropLabels.includes(node.label.name) && edits.push(replace(node, ';'))),
  })
  return edits
}

function dropConsole(use: Path): Edit[] {
  const method = use.parent
  if (method?.node.type !== 'MemberExpression' || method.node.object !== use.node) return []
  const member = memberOf(method)
  const call = callOf(method) ?? (member && /^(call|apply)$/.test(member.name) ? callOf(member.path) : undefined)
  // In `console.log.bind(console)` the method itself is what must do nothing.
  if (!call) return member && callOf(member.path) ? [replaceExpression(method, '() => {}')] : []
  const holder = call.parent?.node
  return [holder?.type === 'ExpressionStatement' ? replace(holder, ';') : replaceExpression(call, 'void 0')]
}

function replaceExpression(path: Path, text: string): Edit {
  const isOperand = /^(Member|Call|New|Binary|TaggedTemplate)Expression$/.test(path.parent?.node.type ?? '')
  return replace(path.node, isOperand ? `${startsStatement(path) ? ';' : ''}(${text})` : text)
}
