export type * from '../bundler/index.ts'
