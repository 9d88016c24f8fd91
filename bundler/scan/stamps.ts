import { statSync, type Stats } from 'node:fs'

/** How far apart two writes can be and still get one time: a tick of the system, or a step of a coarse disk. */
const TICK_MILLISECONDS = 20
const COARSE_TICK_MILLISECONDS = 2000

type Stamp = Pick<Stats, 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'>

const MISSING: Stamp = { ino: -1, size: -1, mtimeMs: 0, ctimeMs: 0 }

/** Tells which paths have changed without reading them. When in doubt it says that one has. */
export class Stamps {
  /** Unset for a path that was written too close to its reading for its stamp to prove anything. */
  readonly #stamps = new Map<string, Stamp | undefined>()

  has(path: string): boolean {
    return this.#stamps.has(path)
  }

  /** Notes a path that was read at some time after `since`. */
  add(path: string, since: number): void {
    if (!this.#stamps.has(path)) this.#note(path, stampOf(path), since)
  }

  /** Lists what has changed, which the caller must then read again. Paths that fail `isWanted` are dropped. */
  takeChanged(isWanted: (path: string) => boolean = () => true): string[] {
    const now = Date.now()
    const changed: string[] = []
    for (const [path, before] of this.#stamps) {
      if (!isWanted(path)) {
        this.#stamps.delete(path)
        continue
      }
      const stamp = stampOf(path)
      if (before && isSame(before, stamp)) continue
      changed.push(path)
      this.#note(path, stamp, now)
    }
    return changed
  }

  #note(path: string, { ino, size, mtimeMs, ctimeMs }: Stamp, readAt: number): void {
    this.#stamps.set(path, isSince(ctimeMs, readAt) ? undefined : { ino, size, mtimeMs, ctimeMs })
  }
}

/** Whether a change with this time may have come after `moment`. */
export const isSince = (ctimeMs: number, moment: number): boolean =>
  ctimeMs >= moment - (ctimeMs % 1000 === 0 ? COARSE_TICK_MILLISECONDS : TICK_MILLISECONDS)

const isSame = (a: Stamp, b: Stamp): boolean =>
  a.ctimeMs === b.ctimeMs && a.mtimeMs === b.mtimeMs && a.size === b.size && a.ino === b.ino

/** A stamp that can be stored. Unset for a path that has changed since `readAt`. */
export function stampText(path: string, readAt = Infinity): string | undefined {
  const { ino, size, mtimeMs, ctimeMs } = stampOf(path)
  return ctimeMs < readAt + 1 ? `${ino} ${size} ${mtimeMs} ${ctimeMs}` : undefined
}

function stampOf(path: string): Stamp {
  try {
    return statSync(path, { throwIfNoEntry: false }) ?? MISSING
  } catch {
    return MISSING
  }
}
