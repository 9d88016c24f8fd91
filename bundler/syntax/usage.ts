import type { BindingIdentifier, Class, Function, ArrowFunctionExpression, Node, Program } from 'oxc-parser'
import { extend } from '../extend.ts'
import { parser } from './parse.ts'

/** A node and the way down to it. */
export interface Path<Target extends Node = Node> {
  readonly node: Target
  readonly parent: Path | undefined
}

export type NameNode = Extract<Node, { type: 'Identifier' | 'JSXIdentifier' }>

/** What one pass over a tree finds. The lists are in source order. */
export interface Usage {
  /** Each name of the module's own scope, with the places that declare it. */
  readonly declarations: ReadonlyMap<string, readonly Path<NameNode>[]>
  readonly topLevelUses: readonly Path<NameNode>[]
  readonly globalUses: readonly Path<NameNode>[]
  /** Names that inner scopes declare: a renamed variable must avoid them. */
  readonly innerNames: ReadonlySet<string>
  /** Each place that declares or uses a variable named `exports`, in any scope. */
  readonly exportsPlaces: readonly Path<NameNode>[]
  readonly dynamicImports: readonly Path<Extract<Node, { type: 'ImportExpression' }>>[]
  readonly importMetas: readonly Path[]
  readonly topLevelThis: readonly Path[]
  readonly topLevelAwaits: readonly Path[]
  readonly hasTopLevelReturn: boolean
  /** Each node of the types that were asked for. */
  readonly collected: readonly Path[]
}

interface Scope {
  readonly parent: Scope | undefined
  readonly holdsVars: boolean
  names: Set<string> | undefined
}

/**
 * Finds which variable each name means. Given `tracks`, it follows only those names, which is much faster. `collects`
 * saves another pass a walk of its own: it lists types of statements and of compound expressions.
 */
export function findUsage(program: Program, tracks?: (name: string) => boolean, collects?: ReadonlySet<string>): Usage {
  const walker = new Walker(program.sourceType === 'module', tracks, collects)
  walker.visitAll(program.body, { node: program, parent: undefined })
  return walker.finish()
}

class Walker {
  readonly #keys = parser().visitorKeys
  readonly #isStrict: boolean
  readonly #tracks: ((name: string) => boolean) | undefined
  readonly #collects: ReadonlySet<string> | undefined
  readonly #top: Scope = { parent: undefined, holdsVars: true, names: undefined }
  readonly #uses: { path: Path<NameNode>; scope: Scope }[] = []
  readonly #found = {
    declarations: new Map<string, Path<NameNode>[]>(),
    innerNames: new Set<string>(),
    exportsPlaces: [] as Path<NameNode>[],
    dynamicImports: [] as Usage['dynamicImports'][number][],
    importMetas: [] as Path[],
    topLevelThis: [] as Path[],
    topLevelAwaits: [] as Path[],
    hasTopLevelReturn: false,
    collected: [] as Path[],
  }
  #scope = this.#top
  #functionDepth = 0
  #thisDepth = 0

  constructor(isStrict: boolean, tracks: ((name: string) => boolean) | undefined, collects?: ReadonlySet<string>) {
    this.#isStrict = isStrict
    this.#tracks = tracks
    this.#collects = collects
  }

  /** Names are looked up last, because a declaration may follow its uses. */
  finish(): Usage {
    const topLevelUses: Path<NameNode>[] = []
    const globalUses: Path<NameNode>[] = []
    for (const use of this.#uses) {
      if (use.path.node.name === 'exports') this.#found.exportsPlaces.push(use.path)
      let scope: Scope | undefined = use.scope
      while (scope && !scope.names?.has(use.path.node.name)) scope = scope.parent
      if (!scope) globalUses.push(use.path)
      else if (scope === this.#top) topLevelUses.push(use.path)
    }
    return extend(this.#found, { topLevelUses, globalUses })
  }

  visitAll(nodes: readonly (Node | null)[], parent: Path): void {
    for (const node of nodes) this.#visit(node, parent)
  }

  #visit(node: Node | null, parent: Path): void {
    if (node === null || node.type === 'Literal') return
    if (node.type === 'Identifier') return this.#use(node, parent)
    const path = { node, parent }
    if (this.#collects?.has(node.type)) this.#found.collected.push(path)
    switch (node.type) {
      case 'MemberExpression':
        this.#visit(node.object, path)
        if (node.computed) this.#visit(node.property, path)
        return
      case 'Property':
        if (node.computed) this.#visit(node.key, path)
        return this.#visit(node.value, path)
      case 'MethodDefinition':
      case 'PropertyDefinition':
      case 'AccessorProperty':
        this.visitAll(node.decorators, path)
        if (node.computed) this.#visit(node.key, path)
        this.#thisDepth++
        this.#visit(node.value, path)
        this.#thisDepth--
        return
      case 'VariableDeclaration':
        if (node.kind === 'await using') this.#await(path)
        for (const declarator of node.declarations) {
          const declaratorPath = { node: declarator, parent: path }
          this.#bind(declarator.id, declaratorPath, node.kind === 'var' ? this.#varScope() : this.#scope)
          this.#visit(declarator.init, declaratorPath)
        }
        return
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#function(node, path)
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#class(node, path)
      case 'ForOfStatement':
        if (node.await) this.#await(path)
        return this.#block(path)
      case 'BlockStatement':
      case 'ForStatement':
      case 'ForInStatement':
        return this.#block(path)
      case 'SwitchStatement':
        this.#visit(node.discriminant, path)
        this.#enter(false)
        this.visitAll(node.cases, path)
        return this.#leave()
      case 'StaticBlock':
        this.#enter(true)
        this.#thisDepth++
        this.visitAll(node.body, path)
        this.#thisDepth--
        return this.#leave()
      case 'CatchClause':
        this.#enter(false)
        this.#bind(node.param, path, this.#scope)
        this.#visit(node.body, path)
        return this.#leave()
      case 'ImportDeclaration':
        for (const specifier of node.specifiers)
          this.#declare(specifier.local, { node: specifier, parent: path }, this.#top)
        return
      case 'ExportNamedDeclaration':
        return this.#visit(node.declaration, path)
      case 'LabeledStatement':
        return this.#visit(node.body, path)
      case 'ExportAllDeclaration':
      case 'BreakStatement':
      case 'ContinueStatement':
        return
      case 'MetaProperty':
        if (node.meta.name === 'import') this.#found.importMetas.push(path)
        return
      case 'ThisExpression':
        if (this.#thisDepth === 0) this.#found.topLevelThis.push(path)
        return
      case 'JSXIdentifier':
        if (namesVariable(node, parent.node)) this.#use(node, parent)
        return
      case 'ImportExpression':
        this.#found.dynamicImports.push({ node, parent })
        break
      case 'AwaitExpression':
        this.#await(path)
        break
      case 'ReturnStatement':
        if (this.#functionDepth === 0) this.#found.hasTopLevelReturn = true
        break
    }
    this.#children(path)
  }

  #children(path: Path): void {
    const fields = path.node as unknown as Record<string, Node | (Node | null)[] | null | undefined>
    for (const key of this.#keys[path.node.type]) {
      const child = fields[key]
      if (Array.isArray(child)) this.visitAll(child, path)
      else if (child) this.#visit(child, path)
    }
  }

  #block(path: Path): void {
    this.#enter(false)
    this.#children(path)
    this.#leave()
  }

  #function(node: Function | ArrowFunctionExpression, path: Path): void {
    const outer = this.#scope
    const ownsThis = Number(node.type !== 'ArrowFunctionExpression')
    if (node.id && node.type === 'FunctionDeclaration') {
      // Outside strict mode, a function in a block is also a variable of the function around it.
      const escapesBlock = !this.#isStrict && !node.async && !node.generator && !isInStrictCode(path)
      this.#declare(node.id, path, escapesBlock ? this.#varScope() : outer)
    }
    // Parameters have a scope of their own: their defaults do not see the body's variables.
    this.#enter(true)
    if (node.id && node.type === 'FunctionExpression') this.#declare(node.id, path, this.#scope)
    this.#functionDepth++
    this.#thisDepth += ownsThis
    for (const parameter of node.params) this.#bind(parameter, path, this.#scope)
    if (node.body?.type === 'BlockStatement') {
      this.#enter(true)
      this.visitAll(node.body.body, { node: node.body, parent: path })
    } else this.#visit(node.body, path)
    this.#functionDepth--
    this.#thisDepth -= ownsThis
    this.#scope = outer
  }

  #class(node: Class, path: Path): void {
    this.visitAll(node.decorators, path)
    if (node.id && node.type === 'ClassDeclaration') this.#declare(node.id, path, this.#scope)
    this.#enter(false)
    if (node.id && node.type === 'ClassExpression') this.#declare(node.id, path, this.#scope)
    this.#visit(node.superClass, path)
    this.#visit(node.body, path)
    this.#leave()
  }

  #bind(node: Node | null, parent: Path, scope: Scope): void {
    if (node === null) return
    if (node.type === 'Identifier') return this.#declare(node as BindingIdentifier, parent, scope)
    const path = { node, parent }
    switch (node.type) {
      case 'ObjectPattern':
        for (const property of node.properties) this.#bind(property, path, scope)
        return
      case 'ArrayPattern':
        for (const element of node.elements) this.#bind(element, path, scope)
        return
      case 'Property':
        if (node.computed) this.#visit(node.key, path)
        return this.#bind(node.value, path, scope)
      case 'AssignmentPattern':
        this.#bind(node.left, path, scope)
        return this.#visit(node.right, path)
      case 'RestElement':
        return this.#bind(node.argument, path, scope)
    }
  }

  #declare(node: BindingIdentifier, parent: Path, scope: Scope): void {
    if (this.#tracks && !this.#tracks(node.name)) return
    if (node.name === 'exports') this.#found.exportsPlaces.push({ node, parent })
    ;(scope.names ??= new Set()).add(node.name)
    if (scope !== this.#top) return void this.#found.innerNames.add(node.name)
    const places = this.#found.declarations.get(node.name)
    if (places) places.push({ node, parent })
    else this.#found.declarations.set(node.name, [{ node, parent }])
  }

  #use(node: NameNode, parent: Path): void {
    if (!this.#tracks || this.#tracks(node.name)) this.#uses.push({ path: { node, parent }, scope: this.#scope })
  }

  #await(path: Path): void {
    if (this.#functionDepth === 0) this.#found.topLevelAwaits.push(path)
  }

  #enter(holdsVars: boolean): void {
    this.#scope = { parent: this.#scope, holdsVars, names: undefined }
  }

  #leave(): void {
    this.#scope = this.#scope.parent ?? this.#top
  }

  #varScope(): Scope {
    let scope = this.#scope
    while (!scope.holdsVars && scope.parent) scope = scope.parent
    return scope
  }
}

function isInStrictCode(path: Path): boolean {
  for (let at = path.parent; at; at = at.parent) {
    const { node } = at
    if (node.type === 'ClassBody') return true
    if (node.type !== 'Program' && node.type !== 'BlockStatement') continue
    for (const statement of node.body) {
      if (!('directive' in statement) || typeof statement.directive !== 'string') break
      if (statement.directive === 'use strict') return true
    }
  }
  return false
}

/** In JSX that is preserved, `<Button>` and `<ui.Button>` use variables; `<div>` and attributes do not. */
function namesVariable(node: NameNode, parent: Node): boolean {
  if (parent.type === 'JSXMemberExpression') return parent.object === node && node.name !== 'this'
  return (parent.type === 'JSXOpeningElement' || parent.type === 'JSXClosingElement') && !/^[a-z]|-/.test(node.name)
}
