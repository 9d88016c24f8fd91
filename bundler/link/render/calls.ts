import type { ImportCall } from '../../records/script.ts'
import { supports } from '../../options/target.ts'
import { replace, type Edit } from '../../text/edits.ts'
import { requiredBinding } from '../graph/shake.ts'
import { isScript, isUnit, type Outside, type ScriptUnit } from '../graph/unit.ts'
import { namespaceName, specifierOf, spell, wrapperName, type ChunkContext } from './context.ts'
import { exportsItsNamespace, renderLoad } from './lazy.ts'
import { followsNode } from '../../records/module.ts'

/** What becomes of a `require()` or `import()`. */
export function renderCall(unit: ScriptUnit, call: ImportCall, context: ChunkContext): Edit | undefined {
  const { bundle } = context.program.settings
  if (call.importIndex === undefined) return bundle ? replace(call, 'null') : undefined
  const record = unit.module.record.imports[call.importIndex]
  if (record.weak) return undefined
  // `require.resolve()` has no target to link, but an external may have been given another name.
  const named = unit.module.targets[call.importIndex]
  const unresolved: Outside = {
    external: true,
    path: named?.external && !named.isFile ? named.path : record.specifier,
    isFile: false,
    sideEffects: true,
    with: undefined,
  }
  const target = unit.targets[call.importIndex] ?? unresolved
  if (isUnit(target)) {
    if (!isScript(target)) return undefined
    return replace(
      call,
      record.kind === 'require-call' ? renderRequire(target, context) : renderImport(unit, target, context),
    )
  }
  const specifier = specifierOf(target, record.kind, context)
  if (record.kind === 'dynamic-import') {
    const dropsAttributes = record.with && !supports(context.program.settings, 'import-attributes')
    return dropsAttributes ? { start: record.start, end: call.end - 1, text: specifier } : replace(record, specifier)
  }
  if (!bundle) return undefined
  return replace(call, `${requireName(context)}${record.kind === 'require-resolve' ? '.resolve' : ''}(${specifier})`)
}

/** Outside CommonJS there may be no `require`, but code that tests for one must find it, for its calls are bundled. */
export function requireName({ program, scope }: ChunkContext): string {
  return program.format === 'cjs' || !program.settings.bundle ? 'require' : scope.helper('__require')
}

/** The rest of the arguments of `__toESM`. */
export const interopMode = (isNodeMode: boolean, { program }: ChunkContext): string =>
  isNodeMode ? ', 1' : (program.settings.cjsInterop ?? 'esbuild') === 'esbuild' ? '' : ', 0, 1'

export const lowersImportCalls = ({ program: { settings } }: ChunkContext): boolean =>
  !settings.splitting && !supports(settings, 'dynamic-import')

/** A function that does with `require` what `import()` would. */
export function importByRequire({ module }: ScriptUnit, context: ChunkContext): string {
  const { scope } = context
  const mode = interopMode(followsNode(module, context.program.settings), context)
  return `${scope.helper('__importer')}((path) => ${scope.helper('__toESM')}(${requireName(context)}(path)${mode}))`
}

function renderRequire(target: ScriptUnit, context: ChunkContext): string {
  const run = `${wrapperName(target, context)}()`
  if (target.kind === 'cjs') return run
  return `${context.scope.helper('__second')}(${run}, ${spell(requiredBinding(target, context.binder), context)})`
}

function renderImport(importer: ScriptUnit, target: ScriptUnit, context: ChunkContext): string {
  const { scope, program, layout, order } = context
  const toNamespace = (exports: string): string =>
    `${scope.helper('__toESM')}(${exports}${interopMode(followsNode(importer.module, program.settings), context)})`
  const chunk = program.settings.splitting ? layout.rootChunks.get(target) : undefined
  if (chunk) {
    const load = renderLoad(chunk, context)
    if (target.kind === 'cjs') return `${load}.then((chunk) => ${toNamespace('chunk.default')})`
    return exportsItsNamespace(chunk.root, context) ? `${load}.then((chunk) => chunk.default)` : load
  }
  const later = scope.helper('__later')
  if (target.kind === 'cjs') return `${later}(() => ${toNamespace(renderRequire(target, context))})`
  const namespace = namespaceName(target, context)
  if (!layout.wrapped.has(target)) return `${later}(() => ${namespace})`
  const wrapper = wrapperName(target, context)
  if (!order.waiting.has(target)) return `${later}(() => (${wrapper}(), ${namespace}))`
  return `${later}(() => ${scope.helper('__evaluate')}(${wrapper})).then(() => ${namespace})`
}
