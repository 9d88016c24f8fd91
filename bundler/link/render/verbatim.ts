import type { Settings } from '../../options/settings.ts'
import type { LoadedModule, ModuleGraph } from '../../scan/module.ts'
import { factsOf } from '../graph/facts.ts'
import type { Output } from '../output/output.ts'
import type { RenderedScript } from './chunks.ts'
import { commentRemovals, legalCommentsOf } from './legal.ts'
import { splice } from './piece.ts'

/** Whether a file has nothing to be linked with and no format to take, so that its syntax can stay as it is. */
export function staysVerbatim({ record }: LoadedModule, graph: ModuleGraph, settings: Settings): boolean {
  return !settings.bundle && !settings.format && !settings.treeShaking && graph.injected.length === 0 && !record.isValue
}

export function renderVerbatim(module: LoadedModule, file: Output, settings: Settings): RenderedScript {
  const { script, imports } = module.record
  const { outline, exports } = factsOf(module)
  const { hashbang } = outline
  const edits = [...script.defineEdits, ...commentRemovals(script.code, outline, settings)]
  if (hashbang) edits.push({ start: 0, end: hashbang.length + Number(script.code[hashbang.length] === '\n'), text: '' })
  file.exports = [...exports.keys()].sort()
  file.imports.push(...imports.filter(({ weak }) => !weak).map(({ specifier, kind }) => ({ target: specifier, kind })))
  return {
    file,
    pieces: [splice(module, edits)],
    hashbang,
    postscript: '',
    legalComments: legalCommentsOf(module, outline.legalComments),
  }
}
