import type { Problems } from '../messages/message.ts'

/** What a hook or a step tells beside its result. */
export interface Report extends Problems {
  readonly watchFiles: string[]
  readonly watchDirs: string[]
  /** A hook took part whose result may differ next time for a cause that no watched path shows. */
  isVolatile?: boolean
  /** A hook added a file or an entry point, which no record holds. */
  hasAdditions?: boolean
}

export const emptyReport = (): Report => ({ errors: [], warnings: [], watchFiles: [], watchDirs: [] })

export const isEmptyReport = ({ errors, warnings, watchFiles, watchDirs }: Report): boolean =>
  errors.length + warnings.length + watchFiles.length + watchDirs.length === 0

export const joinReports = (...reports: Report[]): Report => ({
  errors: reports.flatMap(report => report.errors),
  warnings: reports.flatMap(report => report.warnings),
  watchFiles: reports.flatMap(report => report.watchFiles),
  watchDirs: reports.flatMap(report => report.watchDirs),
  isVolatile: reports.some(report => report.isVolatile),
})
