import type * as Session from './session.ts'

export type * from './types.ts'
export { toPageErrors, toPageLocation } from './page-errors.ts'

/** The hot linker is loaded on first use, so that a plain build does not pay for it. */
export const createHotSession: typeof Session.createHotSession = async (options, hot) =>
  (await import('./session.ts')).createHotSession(options, hot)

export const createServerSession: typeof Session.createServerSession = async (options, hot) =>
  (await import('./session.ts')).createServerSession(options, hot)
