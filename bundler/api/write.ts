import { chmodSync, lstatSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { threadId } from 'node:worker_threads'
import type { LinkedFile } from '../link/result.ts'
import { problem, type Message } from '../messages/message.ts'
import { projectPath } from '../paths.ts'

export const DRAFT_PREFIX = '.devsrv-draft-'

/** Finds the outputs that would land on an input, by whatever link or spelling. */
export function findOverwrittenInputs(files: readonly LinkedFile[], inputs: Iterable<string>, root: string): Message[] {
  const existing = files.filter(file => realPath(file.path))
  if (existing.length === 0) return []
  const inputPaths = new Set(inputs)
  const remedy = 'Choose another place for the output, or set "allowOverwrite" if this is meant.'
  return existing
    .filter(({ path }) => inputPaths.has(path) || inputPaths.has(realPath(path) ?? path))
    .map(({ path }) =>
      problem('overwrites-input', `The output "${projectPath(root, path)}" would replace an input`, null, remedy),
    )
}

/**
 * Writes all the files or none. Each goes to a draft beside its place, and only when every draft is whole are they
 * renamed, so a full disk or a missing permission leaves the last output as it was.
 */
export function writeFiles(files: readonly LinkedFile[], root: string): Message[] {
  const drafts: string[] = []
  const commits: [path: string, commit: () => void][] = []
  let current = ''
  try {
    for (const { path, contents } of files) {
      current = path
      const target = realPath(path) ?? path
      const stats = lstatSync(target, { throwIfNoEntry: false })
      if (stats?.isDirectory()) throw new Error('A folder of that name is in the way.')
      if (stats && !stats.isFile()) {
        // A device or a pipe must be written to, not replaced.
        commits.push([path, () => writeFileSync(target, contents)])
      } else if (stats?.size !== contents.length || !readFileSync(target).equals(contents)) {
        const draft = join(dirname(target), `${DRAFT_PREFIX}${process.pid}-${threadId}-${drafts.length}`)
        if (!stats) mkdirSync(dirname(target), { recursive: true })
        drafts.push(draft)
        writeFileSync(draft, contents, { mode: hasHashbang(contents) ? 0o777 : 0o666 })
        if (stats) chmodSync(draft, stats.mode | (hasHashbang(contents) ? 0o100 : 0))
        commits.push([path, () => renameSync(draft, target)])
      }
    }
    for (const [path, commit] of commits) {
      current = path
      commit()
    }
    return []
  } catch (error) {
    for (const draft of drafts) rmSync(draft, { force: true })
    const text = `The output "${projectPath(root, current)}" cannot be written`
    return [problem('unwritable-output', text, null, (error as Error).message)]
  }
}

const hasHashbang = (contents: Uint8Array): boolean => contents[0] === 0x23 && contents[1] === 0x21

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}
