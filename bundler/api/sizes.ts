import { sizeOf, type FileToWrite } from './file-to-write.ts'
import type { Palette } from '../messages/colors.ts'
import { displayWidth } from '../messages/frame.ts'
import { projectPath } from '../paths.ts'

const MOST_ROWS = 20
const UNITS = ['kb', 'mb', 'gb']

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), UNITS.length)
  return power > 0 ? `${(bytes / 1024 ** power).toFixed(1)}${UNITS[power - 1]}` : `${bytes}b`
}

/** The table that ends a build: the largest outputs first, source maps last. */
export function sizeTable(files: readonly FileToWrite[], root: string, milliseconds: number, paint: Palette): string {
  const isMap = (file: { path: string }): number => Number(file.path.endsWith('.map'))
  const sized = files.map(file => ({ path: file.path, size: sizeOf(file) }))
  const sorted = sized.sort((a, b) => isMap(a) - isMap(b) || b.size - a.size)
  const rows = sorted.slice(0, MOST_ROWS).map(file => [projectPath(root, file.path), formatSize(file.size)])
  const rest = sorted.slice(MOST_ROWS)
  const restBytes = rest.reduce((sum, file) => sum + file.size, 0)
  if (rest.length > 0) rows.push([`and ${rest.length} more`, formatSize(restBytes)])

  const width = Math.max(...rows.map(([name, size]) => displayWidth(name) + size.length)) + 2
  const lines = rows.map(([name, size]) => {
    const folderEnd = name.lastIndexOf('/') + 1
    const gap = ' '.repeat(width - displayWidth(name) - size.length)
    return `  ${paint.dim(name.slice(0, folderEnd))}${paint.bold(name.slice(folderEnd))}${gap}${paint.cyan(size)}\n`
  })
  return `\n${lines.join('')}\n${paint.green(`Built in ${Math.round(milliseconds)} ms`)}`
}
