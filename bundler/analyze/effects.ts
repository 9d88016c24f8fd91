import type { CallExpression, Class, Expression, NewExpression, Node, VariableDeclarator } from 'oxc-parser'
import { evaluate, type KnownValues } from './constants.ts'
import * as globals from './known-globals.ts'
import type { Effect } from '../records/outline.ts'
import { constantString } from './position.ts'

export interface EffectContext {
  readonly known: KnownValues
  readonly globalNodes: ReadonlySet<Node>
  /** By the outermost node of each mention. */
  readonly mentionOf: ReadonlyMap<Node, number>
  readonly pureCalls: ReadonlySet<number>
  /** The `pure` option. */
  readonly pureNames: readonly string[]
}

/** Judges the code of one statement. What it cannot prove harmless, it takes to write. */
export class EffectFinder {
  readonly evaluates: number[] = []
  readonly calls: number[] = []
  readonly #context: EffectContext
  /** Globals that a `typeof` test around the current node has shown to exist. */
  readonly #tested: string[] = []
  #reads = false

  constructor(context: EffectContext) {
    this.#context = context
  }

  effectOf(node: Node): Effect {
    return !this.#isPure(node) ? 'writes' : this.#reads ? 'reads' : 'none'
  }

  /** Whether a function's body has no effect, whatever the module's variables hold. */
  doesNothing(node: Node): boolean {
    return this.#isPureBody(node) && this.evaluates.length + this.calls.length === 0
  }

  #isPure(node: Node | null | undefined): boolean {
    if (!node || this.#context.known.has(node)) return true
    const mention = this.#context.mentionOf.get(node)
    if (mention !== undefined) {
      this.evaluates.push(mention)
      return true
    }
    switch (node.type) {
      case 'Literal':
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'EmptyStatement':
      case 'ThisExpression':
      case 'MetaProperty':
        return true
      case 'Identifier':
        return !this.#context.globalNodes.has(node) || this.#isSafeGlobal(node.name)
      case 'MemberExpression':
        return this.#isBuiltInMember(node)
      case 'ExpressionStatement':
      case 'ChainExpression':
        return this.#isPure(node.expression)
      case 'BlockStatement':
      case 'StaticBlock':
        return this.#arePure(node.body)
      case 'TryStatement':
        return this.#isPure(node.block) && this.#isPure(node.finalizer)
      case 'VariableDeclaration':
        return !node.kind.endsWith('using') && this.#arePure(node.declarations)
      case 'VariableDeclarator':
        return this.#isPureDeclarator(node)
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#isPureClass(node)
      case 'ArrayExpression':
        return this.#arePure(node.elements)
      case 'SpreadElement':
        return node.argument.type === 'ArrayExpression' && this.#isPure(node.argument)
      case 'ObjectExpression':
        return this.#arePure(node.properties)
      case 'Property':
        return (!node.computed || this.#isPureKey(node.key)) && this.#isPure(node.value)
      case 'SequenceExpression':
        return this.#arePure(node.expressions)
      case 'TemplateLiteral':
        return node.expressions.every(part => this.#isPurePrimitive(part))
      case 'UnaryExpression':
        if (node.operator === 'typeof' && this.#context.globalNodes.has(node.argument)) return (this.#reads = true)
        if (/^(!|void|typeof)$/.test(node.operator)) return this.#isPure(node.argument)
        return node.operator !== 'delete' && this.#isPurePrimitive(node.argument)
      case 'BinaryExpression':
        if (node.operator === 'in' || node.operator === 'instanceof') return false
        if (/^[=!]==$/.test(node.operator) || isNull(node.right)) return this.#arePure([node.left, node.right])
        return this.#isPurePrimitive(node.left) && this.#isPurePrimitive(node.right)
      case 'LogicalExpression':
        if (node.operator === '??') return this.#arePure([node.left, node.right])
        return this.#isPure(node.left) && this.#isPureBranch(node.right, node.left, node.operator === '&&')
      case 'IfStatement':
      case 'ConditionalExpression':
        return (
          this.#isPure(node.test) &&
          this.#isPureBranch(node.consequent, node.test, true) &&
          this.#isPureBranch(node.alternate, node.test, false)
        )
      case 'CallExpression':
      case 'NewExpression':
        return this.#isPureCall(node)
      default:
        return false
    }
  }

  #arePure(nodes: readonly (Node | null)[]): boolean {
    return nodes.every(node => this.#isPure(node))
  }

  #isPureBranch(branch: Node | null, test: Expression, outcome: boolean): boolean {
    const constant = evaluate(test, this.#context.known)
    if (constant && Boolean(constant.value) !== outcome) return true
    this.#tested.push(nameShownToExist(test, outcome))
    const isPure = this.#isPure(branch)
    this.#tested.pop()
    return isPure
  }

  #isSafeGlobal(name: string): boolean {
    if (globals.CONSTANT_GLOBALS.has(name)) return true
    this.#reads = true
    if (globals.BUILT_INS.has(name) || globals.HOST_GLOBALS.has(name) || globals.TYPED_ARRAY.test(name)) return true
    return this.#tested.includes(name)
  }

  /** `Math.max` or `Object.prototype.toString`. */
  #isBuiltInMember(node: Node): boolean {
    const [object, ...members] = this.#globalPath(node)?.split('.') ?? []
    this.#reads = true
    if (!globals.BUILT_INS.has(object)) return false
    return (
      members.length === 1 ||
      (members.length === 2 && /^(Object|Array|String)$/.test(object) && members[0] === 'prototype')
    )
  }

  #globalPath(node: Node): string | undefined {
    if (node.type === 'Identifier') return this.#context.globalNodes.has(node) ? node.name : undefined
    if (node.type === 'MetaProperty' && node.meta.name === 'import') return 'import.meta'
    if (node.type !== 'MemberExpression') return undefined
    const member = node.computed ? constantString(node.property) : (node.property as { name: string }).name
    const object = this.#globalPath(node.object)
    return object && member && `${object}.${member}`
  }

  /** Converting anything else to a string or a number can run its code. */
  #isPurePrimitive(node: Node): boolean {
    return this.#isPrimitive(node) && this.#isPure(node)
  }

  #isPrimitive(node: Node): boolean {
    if (node.type === 'Literal') return !('regex' in node || 'bigint' in node)
    if (node.type === 'MemberExpression') return /^(Math|Number)\.[A-Z]/.test(this.#globalPath(node) ?? '')
    if (node.type === 'Identifier' && globals.CONSTANT_GLOBALS.has(this.#globalPath(node) ?? '')) return true
    return /^(TemplateLiteral|(Unary|Binary)Expression)$/.test(node.type) || this.#context.known.has(node)
  }

  /** A variable is taken to hold a string or a symbol, as keys nearly always do. */
  #isPureKey(key: Node): boolean {
    return key.type !== 'ObjectExpression' && this.#isPure(key)
  }

  #isPureDeclarator({ id, init }: VariableDeclarator): boolean {
    if (id.type === 'Identifier') return this.#isPure(init)
    if (id.type !== 'ArrayPattern' || init?.type !== 'ArrayExpression') return false
    const isPlain = (element: Node | null): boolean =>
      element?.type === 'AssignmentPattern'
        ? isPlain(element.left) && this.#isPure(element.right)
        : !element || element.type === 'Identifier'
    return id.elements.every(isPlain) && this.#isPure(init)
  }

  #isPureClass({ decorators, superClass, body }: Class): boolean {
    if (decorators.length > 0 || !this.#isPure(superClass)) return false
    return body.body.every(member => {
      if (member.type === 'StaticBlock') return this.#isPure(member)
      if (member.type === 'TSIndexSignature') return true
      if (member.decorators.length > 0 || (member.computed && !this.#isPureKey(member.key))) return false
      return !member.static || this.#isPure(member.value)
    })
  }

  #isPureCall(node: CallExpression | NewExpression): boolean {
    const { callee } = node
    const { pureCalls, pureNames, mentionOf } = this.#context
    const path = this.#globalPath(callee) ?? ''
    this.#reads = true
    // In `f().g()` both calls start at the comment, which vouches for the whole chain.
    if (pureCalls.has(node.start) || pureNames.includes(path)) return this.#arePure(node.arguments)
    if (path) return this.#isPureBuiltInCall(path, node)
    if (node.type === 'NewExpression') return false
    const mention = mentionOf.get(callee)
    if (mention !== undefined) this.calls.push(mention)
    return (mention !== undefined || this.#isPureBody(callee)) && this.#arePure(node.arguments)
  }

  #isPureBody(callee: Node): boolean {
    if (!('params' in callee && 'async' in callee)) return false
    if (callee.async || callee.params.some(parameter => parameter.type !== 'Identifier')) return false
    if (callee.body?.type !== 'BlockStatement') return this.#isPure(callee.body)
    return callee.body.body.every(inner => this.#isPure(inner.type === 'ReturnStatement' ? inner.argument : inner))
  }

  #isPureBuiltInCall(path: string, { type, arguments: list }: CallExpression | NewExpression): boolean {
    const only = list.length === 1 ? list[0] : undefined
    if (type === 'CallExpression') {
      if (path === 'Object.create') return isNull(only)
      if (path === 'Object.freeze') return /^(Object|Array)Expression$/.test(only?.type ?? '') && this.#isPure(only)
      return globals.PURE_CALLS.has(path) && list.every(argument => this.#isPurePrimitive(argument))
    }
    if (globals.TYPED_ARRAY.test(path))
      return list.length === 0 || (only?.type === 'Literal' && Number(only.value) < 1e6)
    if (!globals.COLLECTIONS.has(path))
      return globals.PURE_CONSTRUCTORS.has(path) && list.every(argument => this.#isPurePrimitive(argument))
    if (list.length === 0 || isNull(only)) return true
    if (only?.type !== 'ArrayExpression' || !this.#isPure(only)) return false
    return path === 'Set' || only.elements.every(element => path === 'Map' && element?.type === 'ArrayExpression')
  }
}

const isNull = (node: Node | undefined): boolean => node?.type === 'Literal' && node.raw === 'null'

/** The `x` of a test like `typeof x !== 'undefined'`, if `outcome` means that it exists. */
function nameShownToExist(test: Expression, outcome: boolean): string {
  if (test.type !== 'BinaryExpression') return ''
  const [probe, other] = test.left.type === 'UnaryExpression' ? [test.left, test.right] : [test.right, test.left]
  if (probe.type !== 'UnaryExpression' || probe.operator !== 'typeof' || probe.argument.type !== 'Identifier') return ''
  const text = constantString(other)
  // Minifiers write `typeof x < "u"`.
  if (text === 'u' && /^[<>]$/.test(test.operator))
    return ((test.operator === '<') === (probe === test.left)) === outcome ? probe.argument.name : ''
  if (text === undefined || !/^[=!]==?$/.test(test.operator)) return ''
  return ((test.operator[0] === '=') === outcome) !== (text === 'undefined') ? probe.argument.name : ''
}
