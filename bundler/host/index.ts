export * from './host.ts'
export type * from './api-types.ts'
export type * from './types.ts'
