// Compiling its own JavaScript is a fifth of a small app's start, so the command line keeps what V8 has compiled. Like
// the disk cache of records, this is only ever an accelerator: written whole, checked on reading, and never an error.
import { hash } from 'node:crypto'
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
// oxlint-disable-next-line no-restricted-imports -- The launcher must load before the bundler does.
import { keepNewest, userCacheFolder } from '../../bundler/user-cache.ts'

const CHECKSUM_BYTES = 20
const EFFORT_BYTES = 8
/** Each install and version of Node has about ten. */
const MOST_FILES = 40

export interface StoredCode {
  readonly code: Buffer
  /** How many milliseconds the run that made it had worked. */
  readonly effort: number
}

/** The compiled code of one script, as one command uses it. */
export class CodeCache {
  readonly #name: string
  readonly #source: string

  constructor(script: string, command: string) {
    const { size, mtimeMs, ctimeMs } = statSync(script)
    this.#name = hash('sha1', [script, command, process.version, process.arch].join('\0'))
    this.#source = `${size} ${mtimeMs} ${ctimeMs}`
  }

  read(): StoredCode | undefined {
    try {
      const bytes = readFileSync(join(userCacheFolder('code'), this.#name))
      const rest = bytes.subarray(CHECKSUM_BYTES)
      // V8 trusts the bytes that it is given, and compares only the length of the source.
      if (!this.#checksumOf(rest).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined
      return { effort: rest.readDoubleLE(), code: rest.subarray(EFFORT_BYTES) }
    } catch {
      return undefined
    }
  }

  write({ code, effort }: StoredCode): void {
    try {
      const folder = userCacheFolder('code')
      const draft = join(folder, `${this.#name}.${process.pid}`)
      const rest = Buffer.concat([Buffer.alloc(EFFORT_BYTES), code])
      rest.writeDoubleLE(effort)
      mkdirSync(folder, { recursive: true, mode: 0o700 })
      writeFileSync(draft, Buffer.concat([this.#checksumOf(rest), rest]))
      renameSync(draft, join(folder, this.#name))
      keepNewest(folder, MOST_FILES)
    } catch {
      // The next run compiles again.
    }
  }

  #checksumOf(bytes: Buffer): Buffer {
    return hash('sha1', this.#source + hash('sha1', bytes), 'buffer')
  }
}
