import { resolve } from 'node:path'
import { lazyLibrary } from '../lazy-library.ts'
import { problem, type Problems } from '../messages/message.ts'
import type { EntryPoint } from '../options/settings.ts'
import { projectPath, withForwardSlashes } from '../paths.ts'
import type { Scanner } from './scanner.ts'

const tinyglobby = lazyLibrary<typeof import('tinyglobby')>('tinyglobby')

/** Lists the files that an entry point with `*` or `**` stands for. No other character is special. */
export function expandEntry(entry: EntryPoint, scanner: Scanner, problems: Problems): EntryPoint[] {
  if (!entry.in.includes('*')) return [entry]
  const { root } = scanner.settings
  const written = withForwardSlashes(entry.in)
  const fixedLength = written.lastIndexOf('/', written.indexOf('*')) + 1
  const folder = resolve(root, written.slice(0, fixedLength))
  const { globSync, escapePath } = tinyglobby()
  const pattern = written.slice(fixedLength).replace(/[^*/]+/g, escapePath)
  const options = { cwd: folder, absolute: true, dot: true, expandDirectories: false }

  const subfolders = pattern.includes('/')
    ? globSync(pattern.replace(/\/[^/]*$/, ''), { ...options, onlyDirectories: true })
    : []
  for (const path of [folder, ...subfolders]) scanner.dependents.addFolder(resolve(path), undefined)
  const files = globSync(pattern, options).sort()
  if (files.length === 0) problems.warnings.push(problem('empty-glob', `No file matches the entry point "${entry.in}"`))
  return files.map(path => ({ ...entry, in: `./${projectPath(root, resolve(path))}` }))
}
