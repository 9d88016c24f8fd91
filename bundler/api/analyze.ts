import type { Metafile } from '../records/metafile.ts'
import { palette } from '../messages/colors.ts'
import { displayWidth } from '../messages/frame.ts'
import { formatSize } from './sizes.ts'
import type { AnalyzeMetafileOptions } from '../host/api-types.ts'

interface Row {
  readonly name: string
  readonly size: string
  readonly share: string
  readonly isOutput: boolean
  /** Whole lines to go below it. */
  readonly below: string
}

/** A table of what each output is made of. `verbose` adds the chain of imports that brought each input in. */
export function describeMetafile(metafile: Metafile, { color = false, verbose }: AnalyzeMetafileOptions): string {
  const rows = listRows(metafile, verbose ? nearestImporters(metafile) : new Map())
  const widest = (column: 'name' | 'size' | 'share'): number =>
    rows.reduce((most, row) => Math.max(most, displayWidth(row[column])), 0)
  const [nameWidth, sizeWidth, shareWidth] = [widest('name'), widest('size'), widest('share')]
  const paint = palette(color)
  const gap = (width: number): string => ` ${verbose ? paint.dim('─'.repeat(width + 1)) : ' '.repeat(width)} `
  const lines = rows.map(({ name, size, share, isOutput, below }) => {
    const sizeGap = gap(nameWidth - displayWidth(name) + sizeWidth - size.length)
    const line =
      name + sizeGap + size.trimEnd() + gap(shareWidth - share.length + size.length - size.trimEnd().length) + share
    return isOutput ? `\n  ${paint.bold(line)}\n` : `  ${line}\n${paint.dim(below)}`
  })
  return lines.join('')
}

function listRows({ outputs }: Metafile, importers: ReadonlyMap<string, string>): Row[] {
  // A space after a bare "b" lines its digits up with those of "kb".
  const sizeOf = (bytes: number): string => formatSize(bytes) + (bytes < 1024 ? ' ' : '')
  return largestFirst(outputs, output => output.bytes).flatMap(([path, total]) => {
    const inputs = largestFirst(outputs[path].inputs, input => input.bytesInOutput).filter(([, bytes]) => bytes > 0)
    const rows = inputs.map(([input, bytes], index) => {
      const isLast = index === inputs.length - 1
      return {
        name: ` ${isLast ? '└' : '├'} ${input}`,
        size: sizeOf(bytes),
        share: `${((100 * bytes) / total).toFixed(1)}%`,
        isOutput: false,
        below: importChain(input, importers, isLast ? ' ' : '│'),
      }
    })
    return [{ name: path, size: sizeOf(total), share: '100.0%', isOutput: true, below: '' }, ...rows]
  })
}

function largestFirst<Item>(items: Record<string, Item>, bytesOf: (item: Item) => number): [string, number][] {
  const sizes = Object.entries(items).map(([path, item]): [string, number] => [path, bytesOf(item)])
  return sizes.sort(([pathA, a], [pathB, b]) => b - a || (pathA < pathB ? -1 : 1))
}

function importChain(input: string, importers: ReadonlyMap<string, string>, bar: string): string {
  let lines = ''
  for (let path = importers.get(input), depth = 0; path; path = importers.get(path), depth++)
    lines += `   ${bar}  ${'   '.repeat(depth)}└ ${path}\n`
  return lines
}

/** For each input, its importer on a shortest way from an entry point. */
function nearestImporters({ inputs, outputs }: Metafile): Map<string, string> {
  const importers = new Map<string, string>()
  const reached = new Set(Object.values(outputs).flatMap(output => output.entryPoint ?? []))
  for (const importer of reached) {
    for (const { path } of inputs[importer]?.imports ?? []) {
      if (!reached.has(path)) importers.set(path, importer)
      reached.add(path)
    }
  }
  return importers
}
