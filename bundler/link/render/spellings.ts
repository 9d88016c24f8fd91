import type { Outline, TopLevelName } from '../../records/outline.ts'
import { declarationOf, isUnit, type Binding, type Imported, type ScriptUnit, type Variable } from '../graph/unit.ts'
import { spell, type ChunkContext } from './context.ts'
import type { Spelling } from './splice.ts'

/** What each live mention of a module becomes in a chunk. Unset for one that stays as it is. */
export function spellMentions(unit: ScriptUnit, context: ChunkContext): (Spelling | undefined)[] {
  const { outline } = unit
  const liveMentions = context.live.of(unit).mentions
  return outline.mentions.map(({ name }, mention) => {
    const binding = liveMentions[mention] ? context.binder.bindingAt(unit, mention) : undefined
    if (!binding) return undefined
    const variable = binding.variable && context.scope.meaningOf(binding.variable)
    const declared = variable && binding.property === undefined ? declarationOf(variable) : undefined
    const text = (variable?.owner !== unit && flagOf(variable, declared, context)) || spell(binding, context)
    const { members } = binding
    const isIdentity = declared?.isIdentity ?? false
    if (members === 0 && text === outline.names[name].name && !isIdentity) return undefined
    return { text, members, isIdentity, ignoresThis: ignoresThis(binding) }
  })
}

/** In a cycle, a constant can be read before it has its value. */
function flagOf(
  variable: Variable | undefined,
  declared: TopLevelName | undefined,
  { order }: ChunkContext,
): string | undefined {
  return variable && typeof declared?.standsFor === 'string' && !order.cyclic.has(variable.owner)
    ? declared.standsFor
    : undefined
}

const MOST_FORWARDS = 4

/** Whether it is an export of CommonJS that is known to be a function with no use for `this`. */
function ignoresThis({ variable, property }: Binding): boolean {
  if (property === undefined || property === 'default' || variable?.owner.kind !== 'bridge') return false
  let source: Imported = variable.owner.source
  for (let count = 0; count < MOST_FORWARDS && isUnit(source) && source.kind === 'cjs'; count++) {
    const { forwardsTo, plainFunctions }: Outline = source.outline
    if (forwardsTo === undefined) return plainFunctions.includes(property)
    source = source.targets[forwardsTo]
  }
  return false
}

export const isSameSpelling = (a: Spelling | undefined, b: Spelling | undefined): boolean =>
  a?.text === b?.text &&
  a?.members === b?.members &&
  a?.isIdentity === b?.isIdentity &&
  a?.ignoresThis === b?.ignoresThis
