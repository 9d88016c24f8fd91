import { toPageLocation, type HotReport, type Message } from '../../bundler/index.ts'
import type { Update } from '../../client-runtime/inspector/data.ts'

const MOST_UPDATES = 50
/** Of the files, paths or errors of one update. */
const MOST_ITEMS = 20

type Entry = Pick<Update, 'kind' | 'files'> & Partial<Pick<Update, 'paths' | 'reasons' | 'stages' | 'warnings'>>

export function describeError({ text, location }: Message): string {
  return location ? `${location.file}:${location.line}:${toPageLocation(location).column}: ${text}` : text
}

/** The last few updates: all that the inspector keeps while it is closed. */
export class UpdateHistory {
  /** Newest first. */
  readonly updates: Update[] = []
  /** Hears of the end of each round of work, with its update if it came to one. */
  listener: ((update: Update | undefined) => void) | undefined

  /** The files whose change has started the server afresh. */
  restartedFor: readonly string[] = []

  addReport(report: HotReport): void {
    const { total: _total, ...stages } = report.milliseconds
    const warnings = report.problems.warnings.slice(0, MOST_ITEMS).map(describeError)
    const entry = this.#entryFor(report)
    if (entry) this.add({ ...entry, stages, ...(warnings.length > 0 && { warnings }) })
    else this.listener?.(undefined)
  }

  addErrors(errors: readonly Message[], files: readonly string[]): void {
    this.add({ kind: 'error', files, reasons: errors.slice(0, MOST_ITEMS).map(describeError) })
  }

  /** A page could not apply the newest update after all. Every open tab may say so. Gives the path from the save. */
  addPageReload(chain: readonly string[], reason = 'nothing accepts the update'): readonly string[] {
    const [newest] = this.updates
    if (newest?.kind === 'reload' && newest.paths[0]?.includes(chain[0])) return newest.paths[0]
    if (newest?.kind !== 'hot' && newest?.kind !== 'fixed') return chain
    const lead = newest.paths.find(path => path.includes(chain[0])) ?? []
    const path = [...lead.slice(0, lead.indexOf(chain[0])), ...chain].slice(0, MOST_ITEMS * 5)
    const reasons = [path[0] === chain[0] ? reason : `in ${chain[0]}, ${reason}`]
    this.updates[0] = {
      ...newest,
      kind: 'reload',
      files: ledBy(path[0], newest.files),
      paths: path.length > 0 ? [path] : [],
      reasons,
    }
    this.listener?.(undefined)
    return path
  }

  #entryFor({
    cause,
    requested,
    problems: { errors },
    changed,
    paths,
    reloadChain,
    reloadReason,
    milliseconds,
  }: HotReport): Entry | undefined {
    if (errors.length > 0) {
      const files = [...new Set(errors.flatMap(({ location }) => location?.file ?? []))]
      return { kind: 'error', files, reasons: errors.slice(0, MOST_ITEMS).map(describeError) }
    }
    if (reloadChain)
      return {
        kind: 'reload',
        files: ledBy(reloadChain[0], changed),
        paths: [reloadChain],
        reasons: reloadReason ? [reloadReason] : [],
      }
    if (changed.length > 0) return { kind: 'hot', files: changed, paths }
    if (cause === 'start' && this.restartedFor.length > 0)
      return { kind: 'reload', files: this.restartedFor, reasons: ['the server started afresh, with new settings'] }
    if (cause !== 'change')
      return milliseconds.total > 0
        ? { kind: cause === 'start' ? 'start' : 'lazy', files: requested ? [requested] : [] }
        : undefined
    return this.updates[0]?.kind === 'error' ? { kind: 'fixed', files: this.updates[0].files } : undefined
  }

  add({ kind, files, paths = [], reasons = [], stages = {}, ...rest }: Entry): void {
    const update: Update = {
      ...rest,
      number: (this.updates[0]?.number ?? 0) + 1,
      time: Date.now(),
      kind,
      files: files.slice(0, MOST_ITEMS),
      fileCount: files.length,
      paths: paths.slice(0, MOST_ITEMS),
      reasons,
      stages,
    }
    if (this.updates.unshift(update) > MOST_UPDATES) this.updates.pop()
    this.listener?.(update)
  }
}

const ledBy = (first: string, files: readonly string[]): string[] => [
  ...files.filter(file => file === first),
  ...files.filter(file => file !== first),
]
