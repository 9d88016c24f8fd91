export type * from './metafile.ts'
export type * from './result.ts'
