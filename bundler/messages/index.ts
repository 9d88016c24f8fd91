export * from './format.ts'
export * from './locate.ts'
export * from './message.ts'
export * from './suggest.ts'
