import type { Node } from 'oxc-parser'
import { constantString } from '../../analyze/position.ts'
import { replace, type Edit } from '../../text/edits.ts'
import type { ScriptText } from '../script-text.ts'
import { namespaceImports, treeOf, walk, type NodeOf } from '../../syntax/tree.ts'

/** How often each property name is used. One that is not to be mangled counts 0. */
export type PropertyCounts = Readonly<Record<string, number>>

/** Short names are chosen for the whole build. Until then a mark, valid as a name and in a string, stands in. */
export const PROPERTY_MARK = /\$mangled_([\da-f]+)\$/g
const markOf = (name: string): string => `$mangled_${Buffer.from(name).toString('hex')}$`
export const markedName = (hex: string): string => Buffer.from(hex, 'hex').toString()

const NEVER_MANGLED = new Set(['__proto__', 'constructor', 'prototype'])

/** Puts a mark in place of each property name that `mangleProps` matches. */
export function markProperties(scriptText: ScriptText): PropertyCounts {
  const { mangleProps, reserveProps, mangleQuoted, mangleCache } = scriptText.settings
  const program = treeOf(scriptText.code)
  const counts = new Map<string, number>()
  const quotedKeys = decoratedQuotedKeys(scriptText.file)
  const edits: Edit[] = []
  const matches = (name: string, pattern: RegExp | undefined): boolean =>
    pattern !== undefined && name.search(pattern) >= 0
  const visit = (node: Node, name: string, mayMangle: boolean, spell = (mark: string): string => mark): void => {
    const isKept = NEVER_MANGLED.has(name) || mangleCache?.[name] === false || matches(name, reserveProps)
    const isMangled = mayMangle && !isKept && matches(name, mangleProps)
    counts.set(name, (counts.get(name) ?? 0) + Number(isMangled))
    if (isMangled) edits.push(replace(node, spell(markOf(name))))
  }
  const visitQuoted = (node: Node | undefined, mayMangle = Boolean(mangleQuoted)): void => {
    if (node?.type === 'ConditionalExpression') [node.consequent, node.alternate].forEach(part => visitQuoted(part))
    if (node?.type === 'SequenceExpression') visitQuoted(node.expressions.at(-1))
    const name = constantString(node)
    if (node && name !== undefined) visit(node, name, mayMangle, JSON.stringify)
  }
  const visitKey = (node: { key: Node; computed: boolean; shorthand?: boolean }): void => {
    const { key } = node
    if (!node.computed && key.type === 'Identifier') {
      return visit(key, key.name, true, mark => (node.shorthand ? `${mark}: ${key.name}` : mark))
    }
    visitQuoted(key)
    if (!isAnnotated(key)) quotedKeys.add(constantString(key))
  }
  const isAnnotated = ({ start }: Node): boolean =>
    /[@#]__KEY__\s*\*\/\s*$/.test(scriptText.code.slice(Math.max(0, start - 100), start))
  const visitAnnotated = (node: Node): void => void (isAnnotated(node) && visitQuoted(node, true))
  // The members of `import * as` are export names, which are never mangled.
  const namespaces = namespaceImports(program)
  const visitMember = ({ object, property, computed }: NodeOf<'MemberExpression'>): void => {
    if (computed || property.type !== 'Identifier') visitQuoted(property)
    else visit(property, property.name, !(object.type === 'Identifier' && namespaces.includes(object.name)))
  }
  walk(program, {
    MemberExpression: visitMember,
    Property: visitKey,
    PropertyDefinition: visitKey,
    MethodDefinition: visitKey,
    AccessorProperty: visitKey,
    Literal: visitAnnotated,
    TemplateLiteral: visitAnnotated,
    BinaryExpression: node => void (node.operator === 'in' && visitQuoted(node.left)),
    JSXAttribute: ({ name }) => void (name.type === 'JSXIdentifier' && visit(name, name.name, true)),
    // `experimentalDecorators` has by now turned the names of decorated members into strings.
    CallExpression: ({ callee, arguments: [, , key] }) =>
      void (
        callee.type === 'Identifier' &&
        /^_decorate\d*$/.test(callee.name) &&
        visitQuoted(key, mangleQuoted || !quotedKeys.has(constantString(key)))
      ),
  })
  scriptText.edit(edits)
  return Object.fromEntries(counts)
}

/** A decorated field may be gone by now, with only its name left in the call that decorates it. */
function decoratedQuotedKeys({ source, loader }: ScriptText['file']): Set<string | undefined> {
  const keys = new Set<string | undefined>()
  if (!source.includes('@')) return keys
  walk(treeOf(source, loader), {
    PropertyDefinition({ key, start }) {
      if (!source.slice(start, key.start).includes('__KEY__')) keys.add(constantString(key))
    },
  })
  return keys
}
