import { supports } from '../../options/target.ts'
import type { Settings } from '../../options/settings.ts'
import type { LoadedModule, ModuleGraph } from '../../records/module.ts'
import { replace } from '../../text/edits.ts'
import { factsOf } from '../graph/facts.ts'
import type { Output } from '../output/output.ts'
import type { RenderedScript } from './chunks.ts'
import { commentRemovals, legalCommentsOf } from './legal.ts'
import { splice } from './piece.ts'

/** Whether a file has nothing to be linked with and no format to take, so that its syntax can stay as it is. */
export function staysVerbatim(module: LoadedModule, graph: ModuleGraph, settings: Settings): boolean {
  const { script, imports, isValue } = module.record
  const { outline } = factsOf(module)
  if (settings.bundle || graph.injected.length > 0 || outline.urlUses.length > 0) return false
  if (isValue) return (settings.format ?? 'cjs') === 'cjs' && script.syntaxEdits.length === 0 && imports.length === 0
  const needsLowering =
    (outline.importKeywords.length > 0 && !supports(settings, 'dynamic-import')) ||
    (script.importMetas.length > 0 && !supports(settings, 'import-meta')) ||
    (imports.some(record => record.with) && !supports(settings, 'import-attributes'))
  return (
    !settings.format &&
    !settings.treeShaking &&
    !needsLowering &&
    !module.targets.some(target => target?.external === false)
  )
}

export function renderVerbatim(module: LoadedModule, file: Output, settings: Settings): RenderedScript {
  const { script, imports, isValue } = module.record
  const { outline, exports } = factsOf(module)
  const { hashbang } = outline
  const edits = [...script.defineEdits, ...commentRemovals(script.code, outline, settings)]
  if (hashbang) edits.push({ start: 0, end: hashbang.length + Number(script.code[hashbang.length] === '\n'), text: '' })
  if (isValue && script.anonymousDefault) edits.push(replace(script.anonymousDefault.span, 'module.exports ='))
  else file.exports = [...exports.keys()].sort()
  for (const { specifier, kind, weak } of imports) if (!weak) file.imports.push({ target: specifier, kind })
  const legalComments = legalCommentsOf(module, outline.legalComments)
  return { file, pieces: [splice(module, edits)], hashbang, postscript: '', legalComments }
}
