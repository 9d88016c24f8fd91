import {
  chmodSync,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { threadId } from 'node:worker_threads'
import { problem, type Message } from '../messages/message.ts'
import { projectPath } from '../paths.ts'
import { isWrittenAt, type FileToWrite } from './file-to-write.ts'

export const DRAFT_PREFIX = '.devsrv-draft-'

/** Finds the outputs that would land on an input, by whatever link or spelling. */
export function findOverwrittenInputs(
  files: readonly FileToWrite[],
  inputs: Iterable<string>,
  root: string,
): Message[] {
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
 * renamed, so a full disk or a missing permission leaves the last output as it was. Files that nothing names yet are
 * renamed first and pages last, so a process that is cut short leaves no page without its files.
 */
export function writeFiles(files: readonly FileToWrite[], root: string): Message[] {
  const drafts: string[] = []
  const commits: { path: string; turn: number; commit(): void }[] = []
  let current = ''
  try {
    for (const file of files) {
      const path = (current = file.path)
      const target = realPath(path) ?? path
      const stats = lstatSync(target, { throwIfNoEntry: false })
      const turn = /\.html?$/i.test(path) ? 2 : stats ? 1 : 0
      if (stats?.isDirectory()) throw new Error('A folder of that name is in the way.')
      if (stats && !stats.isFile()) {
        // A device or a pipe must be written to, not replaced.
        commits.push({ path, turn, commit: () => writeFileSync(target, file.contents) })
      } else if (!stats || !isWrittenAt(file, target, stats.size)) {
        const draft = join(dirname(target), `${DRAFT_PREFIX}${process.pid}-${threadId}-${drafts.length}`)
        if (!stats) mkdirSync(dirname(target), { recursive: true })
        drafts.push(draft)
        const isProgram = !file.from && file.contents[0] === 0x23 && file.contents[1] === 0x21
        if (file.from) copyFileSync(file.from, draft)
        else writeFileSync(draft, file.contents, { mode: isProgram ? 0o777 : 0o666 })
        if (stats) chmodSync(draft, stats.mode | (isProgram ? 0o100 : 0))
        commits.push({ path, turn, commit: () => renameSync(draft, target) })
      }
    }
    for (const { path, commit } of commits.sort((a, b) => a.turn - b.turn)) {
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

/** Deletes the drafts in a folder whose process was cut short. */
export function removeAbandonedDrafts(folder: string): void {
  for (const name of readdirSync(folder)) {
    if (name.startsWith(DRAFT_PREFIX) && !isAnotherProcess(parseInt(name.slice(DRAFT_PREFIX.length))))
      rmSync(join(folder, name), { force: true })
  }
}

function isAnotherProcess(pid: number): boolean {
  try {
    // In a container, each build may have the id that the last one had. Our own other threads write at the same time.
    return pid === process.pid ? threadId !== 0 : process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}
