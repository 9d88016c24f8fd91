export * from './module.ts'
export type * from './record.ts'
export { scanAll } from './scan.ts'
export { Scanner } from './scanner.ts'
