import type { Shape } from '../../client-runtime/definition.ts'
import { isInPackage } from '../paths.ts'
import { isModule, type Target } from '../records/module.ts'
import { URL_PLACEHOLDER } from '../records/record.ts'
import { DEFAULT_LOCAL, type Script } from '../records/script.ts'
import type { VariableUse } from '../records/uses.ts'
import type { Plan } from '../scan/plan.ts'
import { applyEdits, replace, type Edit } from '../text/edits.ts'
import { propertyAccess } from '../text/identifiers.ts'
import { calledLikeFunctions, namesRead } from './import-uses.ts'
import type { Urls } from './urls.ts'

const quote = (text: string | undefined): string => JSON.stringify(text) ?? 'undefined'

export const EXTERNAL_PREFIX = '(external):'

export const idOf = (target: Target): string => (target.external ? EXTERNAL_PREFIX + target.path : target.id)

/** Names the function that a pack calls for each module. */
export const DEFINE = '__devsrv_define'

/** The module's code starts on the line after the definition's first. */
export const HEAD_LINES = 1

/** A module as a call that defines it in the registry. The code keeps its lines. */
export function writeDefinition(plan: Plan, urls: Urls, css: string | undefined): string {
  const { script } = plan.record
  const scope = scopeName(script)
  const links = [...plan.imports.keys()].map((_, at) => `${scope}${at}=${scope}.link(${at})`)
  const getters = script.localExports.map(({ name, local }) => `[${quote(name)}]:()=>${localName(local, scope)}`)
  const head =
    (links.length > 0 && script.importUses.length > 0 ? `const ${links.join(',')};` : '') +
    (getters.length > 0 ? `${scope}.export({${getters.join(',')}});` : '')
  const opening = `${script.format === 'esm' ? '' : '(exports,module)=>'}(${script.topLevelAwait ? 'async ' : ''}function*(${scope}){`
  const shape = JSON.stringify(shapeOf(plan, css)).replace(
    /[\u2028\u2029]/g,
    mark => `\\u${mark.charCodeAt(0).toString(16)}`,
  )
  return `${DEFINE}(${quote(plan.module.id)},${shape},${opening}${head}yield;\n${applyEdits(script.code, editsFor(plan, urls))}\n}));\n`
}

export function editsFor(plan: Plan, urls: Urls): Edit[] {
  const { script } = plan.record
  const scope = scopeName(script)
  const positions = new Map([...plan.imports.keys()].map((target, at) => [target, at]))
  const bindings = new Map(script.importBindings.map(binding => [binding.local, binding]))
  const edits = [...script.syntaxEdits, ...script.defineEdits]

  for (const use of script.importUses) {
    const binding = bindings.get(use.name)
    const target = binding && plan.targets[binding.importIndex]
    if (!target) continue
    edits.push(
      substitute(
        use,
        `${scope}${positions.get(target)}${binding.imported === null ? '' : propertyAccess(binding.imported)}`,
      ),
    )
  }
  for (const use of script.requireUses) edits.push(substitute(use, `${scope}.require`))
  for (const meta of script.importMetas) edits.push(replace(meta, `${scope}.meta`))
  for (const call of script.importCalls) {
    const text = call.importIndex === undefined ? 'null' : writeCall(plan, call.importIndex, scope)
    if (text) edits.push(replace(call, text))
  }
  for (const start of script.computedImports ?? [])
    edits.push({ start, end: start + 'import'.length, text: `${scope}.importAddress` })
  if (script.anonymousDefault) {
    const name = localName(DEFAULT_LOCAL, scope)
    edits.push(
      replace(
        script.anonymousDefault.span,
        script.anonymousDefault.form === 'expression' ? `const ${name} =` : ` ${name}`,
      ),
    )
  }
  const url = ownUrl(plan, urls)
  if (url !== undefined) {
    const start = script.code.indexOf(URL_PLACEHOLDER)
    edits.push({ start, end: start + URL_PLACEHOLDER.length, text: `${scope}.url(${quote(url)})` })
  }
  return edits
}

/** Unset for an `import()` that is left to the browser. */
function writeCall({ record, targets, requires }: Plan, index: number, scope: string): string | undefined {
  const { kind, weak, specifier } = record.imports[index]
  const target = targets[index]
  if (weak) return quote(target && idOf(target))
  if (kind === 'dynamic-import')
    return isModule(target) ? `${scope}.import(${quote(target.id)})` : target && `import(${quote(target.path)})`
  const required = requires.get(index)
  return required
    ? `${scope}.load(${required.map(({ id }) => quote(id)).join(',')})`
    : `${scope}.require(${quote(specifier)})`
}

function ownUrl({ module, record, targets }: Plan, urls: Urls): string | undefined {
  if (record.asset) return urls.ofAsset(module)
  if (record.loader !== 'url') return undefined
  const [target] = targets
  if (!isModule(target)) return target?.path ?? ''
  const { reference } = record.imports[0]
  return reference === 'asset'
    ? urls.ofAsset(target)
    : reference === 'style'
      ? urls.ofSheet(target)
      : urls.ofEntry(target, module)
}

function substitute(use: VariableUse, text: string): Edit {
  switch (use.role) {
    case 'shorthand':
      return replace(use, `${use.name}: ${text}`)
    case 'callee':
      return replace(use, `(0,${text})`)
    case 'leading-callee':
      return replace(use, `;(0,${text})`)
    default:
      return replace(use, text)
  }
}

export function shapeOf(plan: Plan, css?: string): Shape {
  const { module, record, targets, imports, requires, isPartial } = plan
  const isOwn = !isInPackage(module.id)
  const { script } = record
  const idAt = (index: number): string => (targets[index] ? idOf(targets[index]) : '')
  const ifAny = <Item>(list: Item[]): Item[] | undefined => (list.length > 0 ? list : undefined)
  return {
    imports: ifAny([...imports.keys()].map(idOf)),
    names: isOwn && imports.size > 0 ? namesRead(plan) : undefined,
    called: isOwn ? ifAny(calledLikeFunctions(plan)) : undefined,
    requires: ifAny([...new Set([...requires.values()].flat())].map(idOf)),
    reexports: ifAny(
      script.reexports.map(({ name, importIndex, imported }) => [name, idAt(importIndex), imported] as const),
    ),
    stars: ifAny(script.starExports.map(idAt)),
    isCommonJs: script.format !== 'esm' || undefined,
    isAsync: script.topLevelAwait && true,
    followsNode: plan.followsNode || undefined,
    isValue: record.isValue || undefined,
    isPartial: isPartial || undefined,
    css,
  }
}

/** A name that the code does not use, nor any that starts with it. */
function scopeName({ code }: Script): string {
  let name = '_$'
  while (code.includes(name)) name += '$'
  return name
}

const localName = (local: string, scope: string): string => (local === DEFAULT_LOCAL ? `${scope}default` : local)
