import { supports } from '../../options/target.ts'
import type { Settings } from '../../options/settings.ts'
import type { LoadedModule, ModuleGraph } from '../../records/module.ts'
import { replace } from '../../text/edits.ts'
import { outlineOf } from '../graph/facts.ts'
import type { Output } from '../output/output.ts'
import type { RenderedScript } from './chunks.ts'
import { commentRemovals, legalCommentsOf } from './legal.ts'
import { splice } from './piece.ts'

/** Whether a file has nothing to be linked with and no format to take, so that its syntax can stay as it is. */
export function staysVerbatim(module: LoadedModule, graph: ModuleGraph, settings: Settings): boolean {
  const { script, imports, isValue } = module.record
  const outline = outlineOf(module)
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
  const outline = outlineOf(module)
  const { hashbang } = outline
  const edits = [...script.defineEdits, ...commentRemovals(script.code, outline, settings)]
  if (hashbang) edits.push({ start: 0, end: hashbang.length + Number(script.code[hashbang.length] === '\n'), text: '' })
  const value = isValue ? script.anonymousDefault : undefined
  if (value) edits.push(replace(value.span, 'module.exports ='))
  return {
    file,
    pieces: [splice(module, edits)],
    hashbang,
    postscript: '',
    legalComments: legalCommentsOf(module, outline.legalComments),
    modules: [module],
    imports: imports.filter(({ weak }) => !weak).map(({ specifier, kind }) => ({ target: specifier, kind })),
    exports: value ? [] : [...script.localExports, ...script.reexports].map(({ name }) => name).sort(),
    references: new Set(),
    sheets: [],
    preloads: [],
  }
}
