import type { Problems } from '../messages/message.ts'

/** What a hook or a step tells beside its result. */
export interface Report extends Problems {
  readonly watchFiles: string[]
  readonly watchDirs: string[]
}

export const emptyReport = (): Report => ({ errors: [], warnings: [], watchFiles: [], watchDirs: [] })
