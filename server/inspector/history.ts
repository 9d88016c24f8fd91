import type { HotReport, Message } from '../../bundler/index.ts'
import type { Update } from '../../client-runtime/inspector/data.ts'

const MOST_UPDATES = 50
/** Of the files, paths or errors of one update. */
const MOST_ITEMS = 20

type Entry = Pick<Update, 'kind' | 'files'> & Partial<Pick<Update, 'paths' | 'reasons' | 'stages'>>

export function describeError({ text, location }: Message): string {
  return location ? `${location.file}:${location.line}:${location.column}: ${text}` : text
}

/** The last few updates: all that the inspector keeps while it is closed. */
export class UpdateHistory {
  /** Newest first. */
  readonly updates: Update[] = []
  /** Hears of the end of each round of work, with its update if it came to one. */
  listener: ((update: Update | undefined) => void) | undefined

  addReport({
    cause,
    requested,
    problems: { errors },
    changed,
    paths,
    reloadChain,
    reloadReason,
    milliseconds,
  }: HotReport): void {
    const { total, ...stages } = milliseconds
    if (errors.length > 0) {
      const files = [...new Set(errors.flatMap(({ location }) => location?.file ?? []))]
      this.add({ kind: 'error', files, reasons: errors.slice(0, MOST_ITEMS).map(describeError), stages })
    } else if (reloadChain) {
      this.add({
        kind: 'reload',
        files: changed,
        paths: [reloadChain],
        reasons: reloadReason ? [reloadReason] : [],
        stages,
      })
    } else if (changed.length > 0) this.add({ kind: 'hot', files: changed, paths, stages })
    else if (cause !== 'change' && total > 0)
      this.add({ kind: cause === 'start' ? 'start' : 'lazy', files: requested ? [requested] : [], stages })
    else this.listener?.(undefined)
  }

  /** A page could not apply the newest update after all. Every open tab may say so. */
  addPageReload(chain: readonly string[], reason = 'nothing accepts the update'): void {
    const [newest] = this.updates
    if (newest?.kind !== 'hot') return
    this.updates[0] = { ...newest, kind: 'reload', paths: [chain.slice(0, MOST_ITEMS * 5)], reasons: [reason] }
    this.listener?.(undefined)
  }

  add({ kind, files, paths = [], reasons = [], stages = {} }: Entry): void {
    const update: Update = {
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
