import { supports } from '../../options/target.ts'
import type { Settings } from '../../options/settings.ts'
import { isIdentifierName, propertyAccess } from '../../text/identifiers.ts'
import { exportsAnObject, requiredBinding } from '../graph/shake.ts'
import { isUnit, type Outside, type ScriptUnit } from '../graph/unit.ts'
import { namespaceName, specifierOf, spell, wrapperName, type ChunkContext } from './context.ts'
import { exportsItsNamespace } from './lazy.ts'

/** How a chunk hands on what its root exports. */
export interface Handover {
  /** Goes before any module runs, so that a cycle through the bundle sees its exports. */
  readonly early: string
  readonly late: string
  /** For `esm`: the local name of each export. */
  readonly exports: ReadonlyMap<string, string>
}

const NO_HANDOVER: Handover = { early: '', late: '', exports: new Map() }

export function renderHandover(context: ChunkContext): Handover {
  const { program, scope, binder } = context
  const { root } = context.chunk
  if (!root) return NO_HANDOVER
  const { unit } = root
  const { format, settings } = program
  if (unit.kind === 'cjs') {
    if (!context.layout.wrapped.has(unit)) return NO_HANDOVER
    const value = `${wrapperName(unit, context)}()`
    if (format !== 'esm')
      return {
        ...NO_HANDOVER,
        late: `${format === 'cjs' ? 'module.exports = ' : settings.globalName ? 'return ' : ''}${value};\n`,
      }
    const name = scope.spareName(`${unit.name}_default`)
    return { early: '', late: `var ${name} = ${value};\n`, exports: new Map([['default', name]]) }
  }
  if (format === 'esm') {
    if (!exportsItsNamespace(root, context)) return renderExports(unit, context)
    return { ...NO_HANDOVER, exports: new Map([['default', namespaceName(unit, context)]]) }
  }
  if (!exportsAnObject(unit, program)) return NO_HANDOVER
  const value = spell(requiredBinding(unit, binder), context)
  if (format === 'iife') return { ...NO_HANDOVER, late: `return ${value};\n` }
  return { ...NO_HANDOVER, [unit.module.record.isValue ? 'late' : 'early']: `module.exports = ${value};\n` }
}

function renderExports(unit: ScriptUnit, context: ChunkContext): Handover {
  const { binder, scope } = context
  const exports = new Map<string, string>()
  let late = ''
  for (const [name, binding] of binder.exportsOf(unit)) {
    const value = spell(binding, context)
    const local = isIdentifierName(value)
      ? value
      : scope.spareName(`export_${name.replace(/\W/g, '_')}`, `export ${name}`)
    if (local !== value) late += `var ${local} = ${value};\n`
    exports.set(name, local)
  }
  for (const { source } of binder.starsOf(unit).bridges) {
    if (!isUnit(source))
      late += `export * from ${specifierOf(source, 'import-statement', context)}${attributesOf(source, context)};\n`
  }
  return { early: '', late, exports }
}

export function attributesOf({ with: attributes }: Outside, { program }: ChunkContext): string {
  if (!supports(program.settings, 'import-attributes')) return ''
  const pairs = Object.entries(attributes ?? {}).map(([key, value]) => `${nameOrString(key)}: ${JSON.stringify(value)}`)
  return pairs.length > 0 ? ` with { ${pairs.join(', ')} }` : ''
}

export const nameOrString = (name: string): string => (isIdentifierName(name) ? name : JSON.stringify(name))

/** `a.b["c"]` becomes the start of an assignment to it, after making the objects on the way. */
export function assignGlobal(globalName: string, settings: Settings): string {
  const parts = globalName.match(/^import\.meta|\[(?:"(?:[^"\\]|\\.)*"|'[^']*')\]|[^.[]+/g) ?? []
  const [first, ...members] = parts
  if (members.length === 0) return `var ${first} = `
  const isVariable = first !== 'this' && first !== 'import.meta'
  const hasShortForm = supports(settings, 'logical-assignment')
  let text = !isVariable ? '' : hasShortForm ? `var ${first};\n` : `var ${first} = ${first} || {};\n`
  let path = isVariable && hasShortForm ? `(${first} ||= {})` : (first ?? '')
  members.forEach((member, index) => {
    path += member[0] === '[' ? member : propertyAccess(member)
    if (index === members.length - 1) return
    if (hasShortForm) path = `(${path} ||= {})`
    else text += `${path} = ${path} || {};\n`
  })
  return `${text}${path} = `
}

/** Node finds the names of a CommonJS module by reading its text. This dead code shows it those of an entry. */
export function exportHints(context: ChunkContext): string {
  const { program, binder, chunk } = context
  const unit = chunk.root?.unit
  if (!unit || program.format !== 'cjs' || program.settings.platform !== 'node') return ''
  if (unit.kind === 'cjs' || unit.module.record.isValue) return ''
  const names = binder
    .exportsOf(unit)
    .filter(([name]) => name !== 'default')
    .map(([name]) => `${nameOrString(name)}: null`)
  const stars = binder
    .starsOf(unit)
    .bridges.flatMap(({ source }) =>
      isUnit(source) ? [] : `...require(${specifierOf(source, 'require-call', context)})`,
    )
  const hints = [...names, ...stars]
  return hints.length > 0 ? `0 && (module.exports = { ${hints.join(', ')} });\n` : ''
}
