import type { ImportCall } from '../../records/script.ts'
import { supports } from '../../options/target.ts'
import { replace, type Edit } from '../../text/edits.ts'
import { requiredBinding } from '../graph/shake.ts'
import {
  isScript,
  isUnit,
  liveExtra,
  namespaceOf,
  NAMESPACE,
  wrapperOf,
  type Outside,
  type ScriptUnit,
} from '../graph/unit.ts'
import type { Root } from '../split/chunk.ts'
import { fileOf, specifierOf, spell, type ChunkContext } from './context.ts'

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

export const lowersImportCalls = ({ program: { settings } }: ChunkContext): boolean =>
  !settings.splitting && !supports(settings, 'dynamic-import')

/** A function that does with `require` what `import()` would. */
export function importByRequire({ module }: ScriptUnit, context: ChunkContext): string {
  const { scope } = context
  const mode = module.moduleType === 'module' ? ', 1' : ''
  return `${scope.helper('__importer')}((path) => ${scope.helper('__toESM')}(${requireName(context)}(path)${mode}))`
}

function renderRequire(target: ScriptUnit, context: ChunkContext): string {
  const run = `${context.scope.nameOf(wrapperOf(target))}()`
  if (target.kind === 'cjs') return run
  return `${context.scope.helper('__second')}(${run}, ${spell(requiredBinding(target, context.binder), context)})`
}

function renderImport(importer: ScriptUnit, target: ScriptUnit, context: ChunkContext): string {
  const { scope, program, rootOf } = context
  const toNamespace = (exports: string): string =>
    `${scope.helper('__toESM')}(${exports}${importer.module.moduleType === 'module' ? ', 1' : ''})`
  const root = program.settings.splitting ? rootOf.get(target) : undefined
  if (root) {
    const load = renderLoad(root, context)
    if (target.kind === 'cjs') return `${load}.then((chunk) => ${toNamespace('chunk.default')})`
    return exportsItsNamespace(root) ? `${load}.then((chunk) => chunk.default)` : load
  }
  const later = scope.helper('__later')
  if (target.kind === 'cjs') return `${later}(() => ${toNamespace(renderRequire(target, context))})`
  const namespace = scope.nameOf(namespaceOf(target))
  if (!target.isWrapped) return `${later}(() => ${namespace})`
  const wrapper = scope.nameOf(wrapperOf(target))
  if (!target.isAsync) return `${later}(() => (${wrapper}(), ${namespace}))`
  return `${later}(() => ${scope.helper('__evaluate')}(${wrapper})).then(() => ${namespace})`
}

/** Where a module has a namespace object, `import()` must give that one: it may hold more than a chunk can export. */
export const exportsItsNamespace = (root: Root): boolean =>
  !root.isEntry && liveExtra(root.unit, NAMESPACE) !== undefined

function renderLoad(root: Root, context: ChunkContext): string {
  const { outputs, file, scope, program, lazyStyles } = context
  const load = `import(${JSON.stringify(outputs.importPath(file, fileOf(context, root.chunk), 'dynamic-import'))})`
  const others = root.imports.filter(chunk => chunk !== context.chunk)
  const styles = lazyStyles.get(root) ?? []
  if (program.settings.platform !== 'browser' || others.length + styles.length === 0) return load
  const scripts = [root.chunk, ...others].map(chunk => fileOf(context, chunk))
  const lists = [scripts, styles].map(list => JSON.stringify(list.map(output => outputs.importPath(file, output))))
  return `${scope.helper('__preload')}(() => ${load}, import.meta.url, ${lists.join(', ')})`
}
