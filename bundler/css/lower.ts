import type { Settings } from '../options/settings.ts'
import { lightning } from './lightning.ts'
import { lowerDeclarations, textOfPair, type Answers, type Lowered, type Pair } from './lower-declarations.ts'
import { headLowerer } from './lower-heads.ts'
import { isGroup, isStyleRule, type Block, type Declaration, type Statement } from './statements.ts'
import { isKeyframesName } from './syntax.ts'
import { loweringOptions, needsLowering } from './targets.ts'

const holdsStyles = (block: Block): boolean => isStyleRule(block) || isGroup(block) || isKeyframesName(block.name)

/** The sheets of a project repeat each other's declarations, so the answers for its target are kept. */
let known: { readonly target: string; readonly answers: Answers } | undefined
const MAX_ANSWERS = 50_000

function answersFor({ cssTarget, supported }: Settings): Answers {
  const target = JSON.stringify([cssTarget, supported])
  if (known?.target !== target || known.answers.size > MAX_ANSWERS) known = { target, answers: new Map() }
  return known.answers
}

/** Adds the prefixes and fallbacks that the target needs, and replaces the syntax that it lacks. */
export function lower(sheet: readonly Statement[], written: string, settings: Settings): readonly Statement[] {
  if (!needsLowering(settings)) return sheet
  const lowering = loweringOptions(settings, lightning().Features)
  const answers = answersFor(settings)
  lowerDeclarations(declarationsIn(sheet), answers, settings, lowering)
  const headsOf = headLowerer(written, lowering)
  const answerFor = (declaration: Declaration): Lowered | undefined => answers.get(textOfPair(declaration))

  const visit = (statements: readonly Statement[], parent?: Block): Statement[] =>
    statements.flatMap((statement, index): Statement | Statement[] => {
      if (statement.kind === 'declaration') return expand(statement, answerFor(statement), statements, index)
      if (statement.kind !== 'block' || !holdsStyles(statement)) return statement
      const children = visit(statement.children, statement)
      if (parent && isKeyframesName(parent.name)) return { ...statement, children }
      const copies = headsOf(statement).map(({ name, head }) => ({ ...statement, name, head, children }))
      return isStyleRule(statement) ? [...copies, ...fallbackRules(statement, answerFor)] : copies
    })
  return visit(sheet)
}

function declarationsIn(statements: readonly Statement[], found: Declaration[] = []): Declaration[] {
  for (const statement of statements) {
    if (statement.kind === 'declaration') found.push(statement)
    else if (statement.kind === 'block' && holdsStyles(statement)) declarationsIn(statement.children, found)
  }
  return found
}

/** The author's own prefixed form or fallback is better than one that is made for them. */
function expand(
  declaration: Declaration,
  lowered: Lowered | undefined,
  block: readonly Statement[],
  index: number,
): Statement[] {
  if (!lowered) return [declaration]
  const isWritten = ({ property, value }: Pair): boolean =>
    block.some((other, at) => {
      if (other.kind !== 'declaration' || other.property !== property) return false
      if (property !== declaration.property) return true
      return at < index && (other.value === value || !/^-[a-z]/.test(value))
    })
  const pairs = [...lowered.before.filter(pair => !isWritten(pair)), ...(lowered.instead ?? [declaration])]
  return pairs.map(({ property, value }) => ({ ...declaration, property, value }))
}

function fallbackRules(rule: Block, answerFor: (declaration: Declaration) => Lowered | undefined): Block[] {
  const byCondition = new Map<string, Declaration[]>()
  const replaced = new Map<string, Declaration[]>()
  for (const child of rule.children) {
    if (child.kind !== 'declaration') continue
    const fallback = answerFor(child)?.unless
    if (fallback) {
      const list = byCondition.get(fallback.condition) ?? []
      byCondition.set(fallback.condition, list)
      replaced.set(familyOf(child), list)
      list.push(...fallback.pairs.map(pair => ({ ...child, ...pair })))
    }
    // What overrides a declaration must override its fallback too.
    else replaced.get(familyOf(child))?.push(child)
  }
  return [...byCondition].map(([condition, children]) => ({
    ...rule,
    name: 'supports',
    head: `not (${condition})`,
    children: [{ ...rule, children }],
  }))
}

const familyOf = ({ property }: Declaration): string => (property.startsWith('-') ? property : property.split('-')[0])
