export * from './define.ts'
export * from './load.ts'
export * from './options.ts'
export type { ResolvedConfig } from './resolve.ts'
