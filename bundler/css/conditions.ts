import type { Conditions } from '../records/style.ts'
import { printString } from './tokens.ts'

/** The preludes of the blocks that stand for an import's conditions. A layer is declared only if the others hold. */
export function preludesOf({ layer, supports, media }: Conditions): string[] {
  return [
    media && `@media ${media}`,
    supports && `@supports (${supports})`,
    layer !== undefined && `@layer ${layer}`.trim(),
  ].filter(prelude => typeof prelude === 'string' && prelude !== '') as string[]
}

/** An `@import` has one set of conditions, so each further set takes a sheet of its own, in a data URL. */
export function printImport(url: string, conditions: readonly Conditions[], isMinified: boolean): string {
  const [innermost = {}, ...outer] = conditions.filter(hasConditions).reverse()
  const print = (target: string, { layer, supports, media }: Conditions): string => {
    const terms = [layer === '' ? 'layer' : layer && `layer(${layer})`, supports && `supports(${supports})`, media]
    const tail = terms.filter(Boolean).join(' ')
    const space = isMinified ? '' : ' '
    return `@import${space}${printString(target)}${tail && space}${tail};`
  }
  return outer.reduce(
    (rule, around) => print(`data:text/css,${encodeURIComponent(rule)}`, around),
    print(url, innermost),
  )
}

export const hasConditions = ({ layer, supports, media }: Conditions): boolean =>
  (layer ?? supports ?? media) !== undefined
