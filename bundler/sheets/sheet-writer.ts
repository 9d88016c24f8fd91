import type * as Codec from '@jridgewell/sourcemap-codec'
import { lazyLibrary } from '../lazy-library.ts'
import type { LoadedModule } from '../records/module.ts'
import { lineStarts } from '../text/lines.ts'
import type { SourceMap } from '../text/source-map.ts'

const codec = lazyLibrary<typeof Codec>('@jridgewell/sourcemap-codec')

/** Gathers the text of a joined sheet, with the maps and sizes of the modules that it comes from. */
export class SheetWriter {
  code = ''
  readonly bytes = new Map<LoadedModule, number>()
  readonly #mapped: { offset: number; module: LoadedModule; map: SourceMap }[] = []

  write(text: string, module?: LoadedModule, map?: SourceMap): void {
    if (module) this.bytes.set(module, (this.bytes.get(module) ?? 0) + Buffer.byteLength(text))
    if (module && map && text) this.#mapped.push({ offset: this.code.length, module, map })
    this.code += text
  }

  map(): SourceMap {
    const starts = lineStarts(this.code)
    const lines: Codec.SourceMapSegment[][] = starts.map(() => [])
    const indexes = new Map<LoadedModule, number>()
    let first = 0
    for (const { offset, module, map } of this.#mapped) {
      const source = indexes.get(module) ?? indexes.size
      indexes.set(module, source)
      while (starts[first + 1] <= offset) first++
      for (const [line, segments] of codec().decode(map.mappings).entries()) {
        const shift = line === 0 ? offset - starts[first] : 0
        for (const segment of segments) {
          if (segment.length !== 1) lines[first + line]?.push([segment[0] + shift, source, segment[2], segment[3]])
        }
      }
    }
    const modules = [...indexes.keys()]
    return {
      version: 3,
      sources: modules.map(({ id }) => id),
      sourcesContent: modules.map(({ record }) => record.source),
      names: [],
      mappings: codec().encode(lines),
    }
  }
}
