import { awaits } from '../graph/order.ts'
import { dynamicStarsOf } from '../graph/shake.ts'
import { isScript, isUnit } from '../graph/unit.ts'
import type { BridgeUnit, ScriptUnit, Unit } from '../graph/unit.ts'
import { isNativeImport } from '../graph/units.ts'
import { EXPORTS, NAMESPACE, NODE_NAMESPACE } from '../graph/variables.ts'
import { interopMode, requireName } from './calls.ts'
import { specifierOf, spell, wrapperName, type ChunkContext } from './context.ts'
import { nameOrString } from './entry.ts'
import { hidesExports, hoistsNames, renderModule } from './module.ts'
import { textOf, type Piece, type Section } from './piece.ts'

export interface ChunkBody {
  /** Namespaces and wrappers, which must exist before any module runs. */
  readonly definitions: readonly Section[]
  readonly steps: readonly Section[]
}

export function renderBody(context: ChunkContext): ChunkBody {
  const { chunk, layout } = context
  const steps = (layout.steps.get(chunk) ?? []).map(({ unit }): Section => ({
    unit,
    role: layout.wrapped.has(unit) ? 'call' : 'code',
    pieces: renderStep(unit, context),
  }))
  const definitions: Section[] = []
  chunk.units.filter(isScript).forEach(unit => {
    const pieces = renderViews(unit, context).concat(renderFunctionNames(unit, context))
    if (pieces.length > 0) definitions.push({ unit, role: 'views', pieces })
  })
  for (const unit of chunk.units.filter(each => layout.wrapped.has(each)))
    definitions.push({ unit, role: 'wrapper', pieces: labelled(unit, renderWrapper(unit, context), context) })
  return { steps, definitions }
}

const ATTRIBUTES = / with \{.*/s

/** The comment that tells a reader which module follows. */
export function labelOf(unit: Unit | undefined, { program: { settings, units } }: ChunkContext): string {
  if (!settings.bundle || settings.minifyWhitespace || !unit || !isScript(unit)) return ''
  const { id, key } = unit.module
  const plain =
    key.namespace === 'file' && settings.absPaths?.includes('code') ? key.path + key.suffix : id.replace(ATTRIBUTES, '')
  // Import attributes are shown only where they tell two modules apart.
  const isTwin = (other: Unit): boolean => other !== unit && isScript(other) && other.module.key.path === key.path
  const attributes = ATTRIBUTES.exec(id)?.[0]
  const name = attributes && units.some(isTwin) ? plain + attributes : plain
  return `\n// ${name.replace(/[\n\r\u2028\u2029]/g, ' ')}\n`
}

const labelled = (unit: Unit, pieces: Piece[], context: ChunkContext): Piece[] =>
  pieces.some(textOf) ? [labelOf(unit, context), ...pieces] : []

function renderStep(unit: Unit, context: ChunkContext): Piece[] {
  const { scope, layout, live, order } = context
  if (layout.wrapped.has(unit)) {
    // A CommonJS root is called where the chunk hands on its exports.
    if (unit.kind === 'cjs') return []
    const wrapper = wrapperName(unit, context)
    return [order.waiting.has(unit) ? `await ${scope.helper('__evaluate')}(${wrapper});\n` : `${wrapper}();\n`]
  }
  if (!live.includes(unit)) return []
  if (!isScript(unit)) return renderBridge(unit, 'var ', context)
  return labelled(
    unit,
    (renderDynamicStars(unit, context) as Piece[]).concat(renderModule(unit, context).body),
    context,
  )
}

function renderViews(unit: ScriptUnit, context: ChunkContext): string[] {
  const { scope, binder } = context
  return context.live.viewsOf(unit).map(view => {
    const getters = binder.exportsOf(unit).map(([name, binding]) => {
      const key = name === '__proto__' ? '["__proto__"]' : nameOrString(name)
      return `\n  ${key}: () => ${spell(binding, context)}`
    })
    const isRequired = view.role === EXPORTS ? ', 1' : ''
    return `var ${scope.nameOf(view)} = ${scope.helper('__namespace')}({${getters.join(',')}\n}${isRequired});\n`
  })
}

/** A function declaration exists from the start, so under `keepNames` it gets its old name back at the start. */
function renderFunctionNames(unit: ScriptUnit, context: ChunkContext): string[] {
  const { program, scope, binder, layout, live } = context
  if (!program.settings.keepNames || (layout.wrapped.has(unit) && !hoistsNames(unit, context))) return []
  return unit.outline.statements.flatMap(({ form, declares }, index) => {
    const variable =
      form === 'function' &&
      live.of(unit).statements[index] &&
      declares !== undefined &&
      binder.variables.declaredIn(unit)[declares]
    const original = variable && unit.outline.names[declares].name
    if (!original || scope.nameOf(variable) === original) return []
    return `${scope.helper('__name')}(${scope.nameOf(variable)}, ${JSON.stringify(original.replaceAll('*', ''))});\n`
  })
}

function renderDynamicStars(unit: ScriptUnit, context: ChunkContext): string[] {
  const { scope, program, binder } = context
  return context.live
    .viewsOf(unit)
    .flatMap(view =>
      dynamicStarsOf(unit, program, binder).map(
        source => `${scope.helper('__reExport')}(${scope.nameOf(view)}, ${spell(source, context)});\n`,
      ),
    )
}

function renderBridge(unit: BridgeUnit, keyword: string, context: ChunkContext): string[] {
  const { scope, program } = context
  if (isNativeImport(unit, program)) return []
  const { source } = unit
  const load = isUnit(source)
    ? `${wrapperName(source, context)}()`
    : `${requireName(context)}(${specifierOf(source, 'require-call', context)})`
  const exports = context.live.made(unit, EXPORTS)
  const lines = exports ? [`${keyword}${scope.nameOf(exports)} = ${load};\n`] : []
  for (const key of [NAMESPACE, NODE_NAMESPACE]) {
    const namespace = context.live.made(unit, key)
    const from = `${exports ? scope.nameOf(exports) : load}${interopMode(key === NODE_NAMESPACE, context)}`
    if (namespace) lines.push(`${keyword}${scope.nameOf(namespace)} = ${scope.helper('__toESM')}(${from});\n`)
  }
  return lines.length > 0 ? lines : [`${load};\n`]
}

function renderWrapper(unit: Unit, context: ChunkContext): Piece[] {
  const { scope, program, layout, live, order } = context
  const name = wrapperName(unit, context)
  const needs = order
    .needsOf(unit)
    .filter(need => layout.wrapped.has(need))
    .map(need => wrapperName(need, context))
  const { outside, inside } = renderWrapped(unit, context)
  if (order.waiting.has(unit)) {
    const head = `var ${name} = { "needs": () => [${needs.join(', ')}], ${awaits(unit, live) ? '"awaits": true, "body": async' : '"body":'} () => {\n`
    return [...outside, head, ...inside, '} };\n']
  }
  const isCommonJs = isScript(unit) && unit.kind === 'cjs'
  const parameters = isCommonJs ? commonJsParameters(unit, context) : ''
  const wrap = `var ${name} = /* @__PURE__ */ ${scope.helper(isCommonJs ? '__commonJS' : '__once')}(`
  const isNamed = isScript(unit) && !program.settings.minifyIdentifiers
  const head = isNamed
    ? `${wrap}/* @__PURE__ */ ${scope.helper('__named')}({ ${JSON.stringify(unit.module.id)}(${parameters}) {\n`
    : `${wrap}${isCommonJs ? `function(${parameters})` : '() =>'} {\n`
  const directives = isScript(unit) ? unit.outline.directives.map(directive => `${directive};\n`) : []
  return [
    ...outside,
    head,
    ...directives,
    ...needs.map(need => `${need}();\n`),
    ...inside,
    isNamed ? '} }));\n' : '});\n',
  ]
}

function renderWrapped(unit: Unit, context: ChunkContext): { outside: Piece[]; inside: Piece[] } {
  const { scope, binder, live } = context
  if (!live.includes(unit)) return { outside: [], inside: [] }
  const declare = (names: readonly string[]): string[] => (names.length > 0 ? [`var ${names.join(', ')};\n`] : [])
  if (!isScript(unit)) {
    const variables = [...binder.variables.madeFor(unit).values()].filter(variable => live.uses(variable))
    return {
      outside: declare(variables.map(variable => scope.nameOf(variable))),
      inside: renderBridge(unit, '', context),
    }
  }
  const { functions, body } = renderModule(unit, context)
  const declared = new Set(
    unit.outline.statements.filter(({ form }) => form === 'function').map(({ declares }) => declares),
  )
  const names = binder.variables
    .declaredIn(unit)
    .flatMap((variable, index) =>
      variable &&
      live.uses(variable) &&
      scope.meaningOf(variable) === variable &&
      hoistsNames(unit, context) &&
      !declared.has(index)
        ? scope.nameOf(variable)
        : [],
    )
  return { outside: [...declare(names), ...functions], inside: [...renderDynamicStars(unit, context), ...body] }
}

/** A `let exports` of the module's own cannot share a function with a parameter of that name. */
function commonJsParameters(unit: ScriptUnit, context: ChunkContext): string {
  const { scope } = context
  const usual = { exports: hidesExports(unit, context) ? scope.spareName('exports') : 'exports', module: 'module' }
  const isTaken = (wanted: string): boolean =>
    unit.outline.names.some(({ name, isLexical }) => name === wanted && isLexical)
  return Object.entries(usual)
    .map(([name, local]) => (isTaken(name) ? scope.spareName(`_${name}`) : local))
    .join(', ')
}
