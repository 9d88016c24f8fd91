import { resolve } from 'node:path'
import { problem, type Problems } from '../messages/message.ts'
import type { EntryPoint } from '../options/settings.ts'
import { projectPath, withForwardSlashes } from '../paths.ts'
import { findFiles, globOfTemplate } from '../resolve/globs.ts'
import type { Scanner } from './scanner.ts'

/** Lists the files that an entry point with `*` or `**` stands for. No other character is special. */
export function expandEntry(entry: EntryPoint, scanner: Scanner, problems: Problems): EntryPoint[] {
  if (!entry.in.includes('*')) return [entry]
  const { root } = scanner.settings
  const written = withForwardSlashes(entry.in)
  const fixedLength = written.lastIndexOf('/', written.indexOf('*')) + 1
  const folder = resolve(root, written.slice(0, fixedLength))
  const steps = written.slice(fixedLength).split('/')
  const glob = steps.map(step => (step === '**' ? step : globOfTemplate(step.split('*')))).join('/')
  const watchDirs: string[] = []
  const files = findFiles(folder, glob, { watchDirs, exhaustive: true })
  for (const path of watchDirs) scanner.dependents.addFolder(path, undefined)
  if (files.length === 0) problems.warnings.push(problem('empty-glob', `No file matches the entry point "${entry.in}"`))
  return files.map(path => ({ ...entry, in: `./${projectPath(root, resolve(folder, path))}` }))
}
