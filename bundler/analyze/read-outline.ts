import type { Node, ParseResult } from 'oxc-parser'
import { inlinesFunctions, type Settings } from '../options/settings.ts'
import { URL_PLACEHOLDER } from '../records/record.ts'
import { spanOf } from '../text/edits.ts'
import { readComments, type Comments } from './comments.ts'
import type { DeadCode } from './dead-code.ts'
import {
  fixedValueOf,
  flagOf,
  hasPureCalls,
  returnsItsArgument,
  isMovable,
  isNameless,
  isReassigned,
  loweredFieldOf,
  literalOf,
  namelessValueAt,
  soleTargetOf,
  type Places,
} from './declared-values.ts'
import type { AppliedDefines } from './defines.ts'
import { EffectFinder, type EffectContext } from './effects.ts'
import { declarationOf, hoistingEdits } from './hoisting.ts'
import { MentionTable } from './mentions.ts'
import type { ModuleSyntax } from './module-syntax.ts'
import type { NamedValue, Outline, Statement, TopLevelName } from '../records/outline.ts'
import { callOf, describeUse, isAssigned } from './position.ts'
import { DEFAULT_LOCAL, type Script } from '../records/script.ts'
import { cutIntoPieces, indexAt, isDirective, type Piece } from './statements.ts'
import type { Path, Usage } from '../syntax/usage.ts'
import { NOT_COMMON_JS, readCommonJs } from './common-js.ts'

export interface OutlineInput {
  readonly code: string
  readonly format: Script['format']
  readonly importCalls: Script['importCalls']
  readonly parsed: ParseResult
  readonly syntax: ModuleSyntax
  readonly usage: Usage
  readonly defines: AppliedDefines
  readonly dead: DeadCode
  readonly settings: Settings
}

interface NameEntry extends Places {
  readonly name: string
  readonly index: number
  readonly importBinding: number | undefined
  readonly statements: number[]
}

type Names = ReadonlyMap<string, NameEntry>

export function readOutline(input: OutlineInput): Outline {
  const { code, parsed, usage, defines, dead, settings } = input
  const { program } = parsed
  const comments = readComments(parsed.comments, code, settings.ignoreAnnotations)
  const pieces = cutIntoPieces(program, code)
  const names = listNames(input, pieces)
  const table = new MentionTable(names.size, code)
  const mentions = pieces.map((): number[] => [])
  // A mention's uses come in source order, so this leaves out nearly every repeat.
  const lastHolders: number[] = []
  const note = ({ node }: Path, mention: number): void => {
    const holder = indexAt(pieces, node.start)
    if (lastHolders[mention] !== holder) mentions[holder].push(mention)
    lastHolders[mention] = holder
  }
  // A use in a branch that constants rule out keeps nothing alive. Its name stays, and is never looked up.
  const mayRuleOut = settings.treeShaking && dead.known.size > 0
  for (const { index, declarations, uses, importBinding } of names.values()) {
    if (importBinding === undefined) for (const place of declarations) note(place, table.add(place, index, false))
    for (const place of uses) {
      const mention = table.add(place, index, importBinding !== undefined)
      if (!mayRuleOut || !dead.has(place) || isAssigned(place)) note(place, mention)
    }
  }
  const globalUses = usage.globalUses.filter(use => !defines.replaced.has(use.node)).map(use => use.node)
  const context: EffectContext = {
    known: defines.known,
    globalNodes: new Set(globalUses.filter(node => node.name !== URL_PLACEHOLDER)),
    mentionOf: table.mentionOf,
    pureCalls: comments.pureCalls,
    pureNames: settings.pure ?? [],
  }
  const statements = describeStatements(pieces, names, mentions, context, comments)

  const isEvaluating = hasDirectEval(usage)
  const mayInline = inlinesFunctions(settings) && input.format === 'esm' && !isEvaluating
  // Under `keepNames` a renamed class keeps its old name inside itself.
  const classNames = settings.keepNames ? [...names.values()].filter(isClass).map(entry => entry.name) : []
  return {
    statements,
    names: [...names.values()].map(entry =>
      describeName(
        entry,
        comments,
        context,
        mayInline ? input : undefined,
        entry.name === DEFAULT_LOCAL ? pieces[entry.statements[0]].node : undefined,
      ),
    ),
    mentions: table.mentions,
    sites: table.sites,
    hoistingEdits: hoistingEdits(names.values()),

    namedValues: settings.keepNames ? findNamedValues(names, pieces) : [],
    globalNames: [...new Set(globalUses.map(node => node.name))],
    innerNames: [...usage.innerNames, ...classNames],
    hashbang: program.hashbang ? code.slice(0, program.hashbang.end) : undefined,
    directives: program.body.filter(isDirective).map(({ expression }) => code.slice(expression.start, expression.end)),
    legalComments: comments.legalComments,
    mapComments: comments.mapComments,
    topLevelThis: usage.topLevelThis.filter(use => !defines.replaced.has(use.node)).map(use => spanOf(use.node)),
    urlUses: globalUses.filter(node => node.name === URL_PLACEHOLDER).map(spanOf),
    importKeywords: usage.dynamicImports.map(({ node: { start } }) => ({ start, end: start + 'import'.length })),
    exportsUses: settings.platform === 'node' ? usage.exportsPlaces.map(describeUse) : [],
    ...(input.format === 'cjs' && settings.minifySyntax
      ? readCommonJs(input, node => names.get(node.name))
      : NOT_COMMON_JS),
    holdsResources: pieces.some(({ node }) => node?.type === 'VariableDeclaration' && node.kind.endsWith('using')),
    hasDirectEval: isEvaluating,
  }
}

export const hasDirectEval = (usage: Usage): boolean =>
  usage.globalUses.some(use => use.node.name === 'eval' && callOf(use)?.node.optional === false)

const isClass = ({ declarations }: Places): boolean => declarations[0]?.parent?.node.type === 'ClassDeclaration'

function listNames({ usage, syntax }: OutlineInput, pieces: readonly Piece[]): Names {
  const imports = new Map<string, number>()
  syntax.importBindings.forEach(({ local }, index) => imports.set(local, index))
  const names = new Map<string, NameEntry>()
  const add = (name: string, declarations: Places['declarations'], statements: number[]): void =>
    void names.set(name, {
      name,
      index: names.size,
      declarations,
      uses: [],
      importBinding: imports.get(name),
      statements,
    })
  usage.declarations.forEach((places, name) =>
    add(name, places, imports.has(name) ? [] : places.map(({ node }) => indexAt(pieces, node.start))),
  )
  if (syntax.anonymousDefault) add(DEFAULT_LOCAL, [], [indexAt(pieces, syntax.anonymousDefault.span.start)])
  for (const use of usage.topLevelUses) names.get(use.node.name)?.uses.push(use)
  return names
}

function describeStatements(
  pieces: readonly Piece[],
  names: Names,
  mentions: readonly number[][],
  context: EffectContext,
  comments: Comments,
): Statement[] {
  const anonymous = names.get(DEFAULT_LOCAL)
  for (const index of anonymous?.statements ?? []) mentions[index].push(anonymous?.index ?? 0)
  const ownEntryOf = (node: Node): NameEntry | undefined => {
    const entry = node.type === 'Identifier' ? names.get(node.name) : undefined
    return entry?.importBinding === undefined ? entry : undefined
  }
  return pieces.map(({ node, start, end, codeStart, form, isOpen, keyword }, index) => {
    const finder = new EffectFinder(context)
    const assignment = node && plainAssignmentOf(node)
    const field = node && loweredFieldOf(node, ownEntryOf)
    const target = field?.owner ?? (assignment && soleTargetOf(assignment.left, ownEntryOf, comments))
    const value = target && (field?.value ?? assignment?.right)
    if (target) ownEntryOf(target)?.statements.push(index)
    const effect = node ? finder.effectOf(value ?? node) : 'none'
    const isDeclaration = node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration'
    const declares = isDeclaration ? names.get(node.id?.name ?? DEFAULT_LOCAL)?.index : undefined
    const { evaluates, calls } = finder
    return {
      start,
      end,
      codeStart,
      form,
      isOpen,
      keyword,
      declares,
      mentions: mentions[index],
      effect,
      evaluates,
      calls,
    }
  })
}

function plainAssignmentOf(node: Node): Extract<Node, { type: 'AssignmentExpression' }> | undefined {
  const expression = node.type === 'ExpressionStatement' ? node.expression : undefined
  return expression?.type === 'AssignmentExpression' && expression.operator === '=' ? expression : undefined
}

function describeName(
  entry: NameEntry,
  comments: Comments,
  context: EffectContext,
  /** Unset where nothing is inlined. */
  inlining: Pick<OutlineInput, 'dead' | 'importCalls'> | undefined,
  defaultValue: Node | undefined,
): TopLevelName {
  const { name, importBinding, statements, declarations } = entry
  const mayInline = inlining !== undefined
  const isOwn = importBinding === undefined
  const kind = isOwn && declarations[0] && declarationOf(declarations[0])?.node.kind
  const value = isOwn ? fixedValueOf(entry) : undefined
  const constant =
    kind === 'const' && declarations[0].parent?.node.type === 'VariableDeclarator' ? value?.node : defaultValue
  // By the time that another module reads it, a `var` of the top level has its value too, unless `require()` ran that module.
  const isAlwaysSet =
    kind === 'var' &&
    inlining?.importCalls.length === 0 &&
    /^(Program|Export)/.test(value?.parent?.parent?.parent?.node.type ?? '')
  const settled =
    constant ?? (isAlwaysSet && declarations[0].parent?.node.type === 'VariableDeclarator' ? value?.node : undefined)
  return {
    name,
    importBinding,
    statements,
    isLexical: kind ? kind !== 'var' : isClass(entry),
    isReassigned: !value && isReassigned(entry),
    literal: value && literalOf(value.node),
    hasPureCalls: value !== undefined && hasPureCalls(value, comments, context),
    isIdentity:
      mayInline && value?.node.type === 'FunctionDeclaration' && returnsItsArgument(value.node, context.known),
    isMovable: mayInline && value !== undefined && isMovable(value, kind === 'const'),
    standsFor: mayInline
      ? ((constant && context.mentionOf.get(constant)) ?? (settled && flagOf(settled, inlining.dead.known)))
      : undefined,
  }
}

function findNamedValues(names: Names, pieces: readonly Piece[]): NamedValue[] {
  return [...names.values()].flatMap(({ name, index, declarations, uses, statements }) => {
    const values =
      name === DEFAULT_LOCAL
        ? [...statements]
            .map(at => pieces[at])
            .map(({ node, form }) => (form === 'other' && node && isNameless(node) ? node : undefined))
        : [...declarations, ...uses].map(namelessValueAt)
    return values.flatMap(value => (value ? { ...spanOf(value), name: index } : []))
  })
}
