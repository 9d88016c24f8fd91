import type { BindingIdentifier, Class, Function, ArrowFunctionExpression, Node, Program } from 'oxc-parser'
import { extend } from '../extend.ts'
import { describeBlockFunctions, type BlockFunction, type DeclaredInBlock } from './block-functions.ts'
import { parser } from './parse.ts'
import type { NameNode, Path, Place } from './path.ts'
import { blocksAround, lookUp, Scope, type BindingKind } from './scopes.ts'

export type { NameNode, Path, Place }

/** What one pass over a tree finds. The lists are in source order. */
export interface Usage {
  /** Each name of the module's own scope, with the places that declare it. */
  readonly declarations: ReadonlyMap<string, readonly Path<NameNode>[]>
  readonly topLevelUses: readonly Place<NameNode>[]
  readonly globalUses: readonly Path<NameNode>[]
  /** Names that inner scopes declare: a renamed variable must avoid them. */
  readonly innerNames: ReadonlySet<string>
  /** Each place that declares or uses a variable named `exports`, in any scope. */
  readonly exportsPlaces: readonly Path<NameNode>[]
  readonly dynamicImports: readonly Path<Extract<Node, { type: 'ImportExpression' }>>[]
  readonly importMetas: readonly Path[]
  readonly topLevelThis: readonly Path[]
  /** The functions that have a `this` of their own, and use it. */
  readonly usersOfThis: ReadonlySet<Node>
  readonly topLevelAwaits: readonly Path[]
  readonly hasTopLevelReturn: boolean
  /** The names of each `var` that a `catch` around it has as its parameter, where the value then goes. */
  readonly caughtVariables: readonly Place<NameNode>[]
  readonly blockFunctions: readonly BlockFunction[]
  /** A function stands as a branch or behind a label, or the variable of a `for … in` has a value. */
  readonly hasSloppySyntax: boolean
  /** Each node of the types that were asked for. */
  readonly collected: readonly Place[]
}

const KINDS: Readonly<Record<string, BindingKind | undefined>> = { var: 'variable', let: 'let' }

/**
 * Finds which variable each name means. Given `tracks`, it follows only the uses of those, which is faster. `collects`
 * saves another pass a walk of its own: it lists types of statements and of compound expressions.
 */
export function findUsage(program: Program, tracks?: (name: string) => boolean, collects?: ReadonlySet<string>): Usage {
  const walker = new Walker(program, tracks, collects)
  walker.visitAll(program.body, { node: program, parent: undefined })
  return walker.finish()
}

class Walker {
  readonly #keys = parser().visitorKeys
  readonly #tracks: ((name: string) => boolean) | undefined
  readonly #collects: ReadonlySet<string> | undefined
  readonly #top: Scope
  readonly #uses: Place<NameNode>[] = []
  readonly #blockFunctions: DeclaredInBlock[] = []
  readonly #found = {
    declarations: new Map<string, Path<NameNode>[]>(),
    innerNames: new Set<string>(),
    exportsPlaces: [] as Path<NameNode>[],
    dynamicImports: [] as Usage['dynamicImports'][number][],
    importMetas: [] as Path[],
    topLevelThis: [] as Path[],
    usersOfThis: new Set<Node>(),
    topLevelAwaits: [] as Path[],
    hasTopLevelReturn: false,
    caughtVariables: [] as Place<NameNode>[],
    hasSloppySyntax: false,
    collected: [] as Place[],
  }
  #scope: Scope
  #functionDepth = 0
  #thisDepth = 0
  #ownerOfThis: Node | undefined

  constructor(program: Program, tracks: ((name: string) => boolean) | undefined, collects?: ReadonlySet<string>) {
    this.#scope = this.#top = new Scope(program, undefined, true)
    this.#tracks = tracks
    this.#collects = collects
  }

  /** Names are looked up last, because a declaration may follow its uses. */
  finish(): Usage {
    const topLevelUses: Place<NameNode>[] = []
    const globalUses: Path<NameNode>[] = []
    const blockFunctions = describeBlockFunctions(this.#blockFunctions, this.#uses)
    const shared = this.#hoist(blockFunctions.filter(({ isHoisted }) => isHoisted))
    for (const use of this.#uses) {
      const { name } = use.node
      if (name === 'exports') this.#found.exportsPlaces.push(use)
      let scope = lookUp(name, use.scope)
      // Within a class declaration, its name is renamed together with the one outside.
      if (scope?.node.type === 'ClassDeclaration') scope = scope.parent
      if (!scope) globalUses.push(use)
      else if (scope === this.#top || shared?.has(use)) topLevelUses.push(use)
    }
    return extend(this.#found, { topLevelUses, globalUses, blockFunctions })
  }

  /** Gives the uses of those that reach the top level: one word declares both variables, so they are renamed together. */
  #hoist(functions: readonly BlockFunction[]): ReadonlySet<Place> | undefined {
    if (functions.length === 0) return undefined
    for (const place of functions) this.#declare(place.id, place, place.scope.variables, 'variable')
    return new Set(functions.flatMap(({ scope, uses }) => (scope.variables === this.#top ? uses : [])))
  }

  visitAll(nodes: readonly (Node | null)[], parent: Path): void {
    for (const node of nodes) this.#visit(node, parent)
  }

  #visit(node: Node | null, parent: Path): void {
    if (node === null || node.type === 'Literal') return
    if (node.type === 'Identifier') return this.#use(node, parent)
    const path = { node, parent }
    if (this.#collects?.has(node.type)) this.#found.collected.push({ node, parent, scope: this.#scope })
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
        if (parent.node.type === 'ForInStatement' && parent.node.left === node && node.declarations[0].init)
          this.#found.hasSloppySyntax = true
        for (const declarator of node.declarations) {
          const declaratorPath = { node: declarator, parent: path }
          this.#bind(declarator.id, declaratorPath, KINDS[node.kind] ?? 'constant')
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
        this.#enter(node)
        this.visitAll(node.cases, path)
        return this.#leave()
      case 'StaticBlock':
        this.#enter(node, true)
        this.#thisDepth++
        this.visitAll(node.body, path)
        this.#thisDepth--
        return this.#leave()
      case 'CatchClause':
        this.#enter(node)
        this.#bind(node.param, path, node.param?.type === 'Identifier' ? 'caught' : 'let')
        this.#visit(node.body, path)
        return this.#leave()
      case 'ImportDeclaration':
        for (const specifier of node.specifiers)
          this.#declare(specifier.local, { node: specifier, parent: path }, this.#top, 'variable')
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
        else if (this.#ownerOfThis) this.#found.usersOfThis.add(this.#ownerOfThis)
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
    this.#enter(path.node)
    this.#children(path)
    this.#leave()
  }

  #function(node: Function | ArrowFunctionExpression, path: Path): void {
    const outer = this.#scope
    const ownsThis = Number(node.type !== 'ArrowFunctionExpression')
    if (node.type === 'FunctionDeclaration') this.#declareFunction(node, path)
    // Parameters have a scope of their own: their defaults do not see the body's variables.
    this.#enter(node, true)
    if (node.id && node.type === 'FunctionExpression') this.#declare(node.id, path, this.#scope, 'function')
    const outerOwner = this.#ownerOfThis
    if (ownsThis) this.#ownerOfThis = node
    this.#functionDepth++
    this.#thisDepth += ownsThis
    for (const parameter of node.params) this.#bind(parameter, path, 'parameter')
    if (node.body?.type === 'BlockStatement') {
      this.#enter(node.body, true)
      this.visitAll(node.body.body, { node: node.body, parent: path })
    } else this.#visit(node.body, path)
    this.#functionDepth--
    this.#thisDepth -= ownsThis
    this.#ownerOfThis = outerOwner
    this.#scope = outer
  }

  #declareFunction(node: Function, path: Path): void {
    const holder = path.parent?.node.type
    this.#found.hasSloppySyntax ||= holder === 'IfStatement' || holder === 'LabeledStatement'
    // As the branch of an `if`, it is in a block of its own.
    if (holder === 'IfStatement') this.#enter(node)
    const scope = this.#scope
    if (node.id) this.#declare(node.id, path, scope, 'function')
    if (node.id && scope !== scope.variables && !node.async && !node.generator)
      this.#blockFunctions.push({ node, parent: path.parent, scope, id: node.id })
  }

  #class(node: Class, path: Path): void {
    this.visitAll(node.decorators, path)
    if (node.id && node.type === 'ClassDeclaration') this.#declare(node.id, path, this.#scope, 'let')
    this.#enter(node)
    if (node.id && node.type === 'ClassExpression') this.#declare(node.id, path, this.#scope, 'class')
    else if (node.id) this.#scope.declare(node.id.name, 'class')
    this.#visit(node.superClass, path)
    this.#visit(node.body, path)
    this.#leave()
  }

  #bind(node: Node | null, parent: Path, kind: BindingKind): void {
    if (node === null) return
    if (node.type === 'Identifier') return this.#bindName(node as BindingIdentifier, parent, kind)
    const path = { node, parent }
    switch (node.type) {
      case 'ObjectPattern':
        for (const property of node.properties) this.#bind(property, path, kind)
        return
      case 'ArrayPattern':
        for (const element of node.elements) this.#bind(element, path, kind)
        return
      case 'Property':
        if (node.computed) this.#visit(node.key, path)
        return this.#bind(node.value, path, kind)
      case 'AssignmentPattern':
        this.#bind(node.left, path, kind)
        return this.#visit(node.right, path)
      case 'RestElement':
        return this.#bind(node.argument, path, kind)
      case 'TSParameterProperty':
        return this.#bind(node.parameter, path, kind)
    }
  }

  #bindName(node: BindingIdentifier, parent: Path, kind: BindingKind): void {
    const scope = this.#scope
    const passesBlocks = kind === 'variable' && scope !== scope.variables
    if (passesBlocks && blocksAround(scope).some(block => block.kindOf(node.name) === 'caught'))
      this.#found.caughtVariables.push({ node, parent, scope })
    this.#declare(node, parent, passesBlocks ? scope.variables : scope, kind)
  }

  #declare(node: BindingIdentifier, parent: Path, scope: Scope, kind: BindingKind): void {
    scope.declare(node.name, kind)
    if (this.#tracks && !this.#tracks(node.name)) return
    if (node.name === 'exports') this.#found.exportsPlaces.push({ node, parent })
    if (scope !== this.#top) return void this.#found.innerNames.add(node.name)
    const places = this.#found.declarations.get(node.name)
    if (places) places.push({ node, parent })
    else this.#found.declarations.set(node.name, [{ node, parent }])
  }

  #use(node: NameNode, parent: Path): void {
    const { name } = node
    if (this.#tracks ? !this.#tracks(name) : name !== 'exports' && this.#isLocal(name)) return
    this.#uses.push({ node, parent, scope: this.#scope })
  }

  /** Most names are those of variables declared above, in a function. No later declaration can make one the module's. */
  #isLocal(name: string): boolean {
    for (let scope = this.#scope; scope.parent; scope = scope.parent) {
      const kind = scope.kindOf(name)
      if (kind) return kind !== 'function' && kind !== 'class'
    }
    return false
  }

  #await(path: Path): void {
    if (this.#functionDepth === 0) this.#found.topLevelAwaits.push(path)
  }

  #enter(node: Node, holdsVariables = false): void {
    this.#scope = new Scope(node, this.#scope, holdsVariables)
  }

  #leave(): void {
    this.#scope = this.#scope.parent ?? this.#top
  }
}

/** In JSX that is preserved, `<Button>` and `<ui.Button>` use variables; `<div>` and attributes do not. */
function namesVariable(node: NameNode, parent: Node): boolean {
  if (parent.type === 'JSXMemberExpression') return parent.object === node && node.name !== 'this'
  return (parent.type === 'JSXOpeningElement' || parent.type === 'JSXClosingElement') && !/^[a-z]|-/.test(node.name)
}
