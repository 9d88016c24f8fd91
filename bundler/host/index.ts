export * from './host.ts'
export * from './set-up.ts'
export type * from './types.ts'
