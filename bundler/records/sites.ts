import type { Span } from '../text/edits.ts'
import type { UseRole } from './uses.ts'

/**
 * The places where mentions stand. They outnumber all else in a record, so they are one list of numbers. Each has its
 * length in the list, its mention and its start; then an end and a role for the name, and for each member after it.
 */
export type Sites = readonly number[]

/** The text of a site, up to its name or to one of its members. */
export interface SitePart extends Span {
  readonly role: UseRole
  /** It is called with one plain argument, and the `(` follows at once. */
  readonly isSoleCall: boolean
}

const ROLES: readonly UseRole[] = ['value', 'callee', 'leading-callee', 'shorthand']
/** Bits beside a role's number. A function can take the place of a `MOVABLE_CALL`, which stands in no loop. */
export const [SOLE_CALL, MOVABLE_CALL] = [4, 8]
const HEAD_LENGTH = 3

/** Gives the site's position, for `finishSite`. */
export const startSite = (sites: number[], start: number): number => sites.push(0, 0, start) - HEAD_LENGTH

export function addSitePart(sites: number[], end: number, role: UseRole, bits: number): void {
  sites.push(end, ROLES.indexOf(role) | bits)
}

export function finishSite(sites: number[], at: number, mention: number): void {
  sites[at] = sites.length - at
  sites[at + 1] = mention
}

export const nextSite = (sites: Sites, at: number): number => at + sites[at]
export const mentionAt = (sites: Sites, at: number): number => sites[at + 1]

export function sitePart(sites: Sites, at: number, members: number): SitePart {
  const part = at + HEAD_LENGTH + 2 * members
  return {
    start: sites[at + 2],
    end: sites[part],
    role: ROLES[sites[part + 1] % ROLES.length],
    isSoleCall: (sites[part + 1] & SOLE_CALL) > 0,
  }
}

export const startAt = (sites: Sites, at: number): number => sites[at + 2]
export const isMovableCall = (sites: Sites, at: number): boolean => (sites[nextSite(sites, at) - 1] & MOVABLE_CALL) > 0

export function firstSiteOf(sites: Sites, mention: number): number | undefined {
  for (let at = 0; at < sites.length; at = nextSite(sites, at)) if (mentionAt(sites, at) === mention) return at
  return undefined
}
