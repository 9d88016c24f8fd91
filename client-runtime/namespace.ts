import type { Namespace } from './definition.ts'
import type { Instance } from './instance.ts'

/** The instance that a module's id stands for now, if it has one. */
export type FindInstance = (id: string) => Instance | undefined

function expose(target: object, name: string, get: () => unknown, enumerable = true): void {
  if (!Object.hasOwn(target, name)) Object.defineProperty(target, name, { get, enumerable })
}

/** What `importer` sees of `instance`. The view of CommonJS stays empty until `fillImportedViews`. */
export function importedView(instance: Instance, importer: Instance): Namespace {
  if (!instance.commonJs) return instance.namespace
  return (instance.views[importer.shape.followsNode ? 'importedByNode' : 'imported'] ??= fillView(
    {},
    instance,
    importer.shape.followsNode,
  ))
}

export function fillImportedViews(instance: Instance): void {
  const { imported, importedByNode } = instance.views
  if (imported) fillView(imported, instance, false)
  if (importedByNode) fillView(importedByNode, instance, true)
}

function fillView(view: Namespace, { commonJs, hasRun }: Instance, followsNode: boolean | undefined): Namespace {
  if (!commonJs || !hasRun) return view
  const exports = commonJs.exports as Namespace | null | undefined
  if (followsNode || !exports?.__esModule || !('default' in exports)) expose(view, 'default', () => exports)
  if (exports !== Object(exports) || !exports) return view
  // Inherited and hidden properties are exports too.
  Object.setPrototypeOf(view, Object.getPrototypeOf(exports))
  for (const name of Object.getOwnPropertyNames(exports)) {
    expose(view, name, () => exports[name], Object.prototype.propertyIsEnumerable.call(exports, name))
  }
  return view
}

/** What `require()` gives. */
export function requiredView(instance: Instance): unknown {
  const { commonJs, namespace, shape, views } = instance
  if (commonJs) return commonJs.exports
  if (instance.external) return instance.external.required
  if (shape.isValue) return namespace.default
  const view = (views.required ??= Object.defineProperty({}, '__esModule', { value: true }))
  for (const name of Object.keys(namespace)) expose(view, name, () => namespace[name])
  return view
}

/** Gives an ES module's namespace its names. Call it once the modules that it re-exports have declared theirs. */
export function bindExports(instance: Instance, find: FindInstance): void {
  const { getters, namespace, shape } = instance
  const all = new Map(Object.entries(getters))
  for (const [name, id, imported] of shape.reexports ?? []) {
    // A partial barrel's target may not exist until someone asks for the name.
    let origin = find(id)
    all.set(name, () => {
      const view = (origin ??= find(id)) && importedView(origin, instance)
      return imported === null ? view : view?.[imported]
    })
  }
  for (const [name, owner] of shape.stars ? starExports(instance, find) : []) {
    if (!all.has(name)) all.set(name, () => owner.namespace[name])
  }
  for (const [name, get] of [...all].sort(([a], [b]) => (a < b ? -1 : 1))) expose(namespace, name, get)
  if (!instance.hasLateNames && !shape.isPartial) Object.preventExtensions(namespace)
}

/** Adds the names of `export *` from CommonJS and externals, which exist only now that those have run. */
export function bindLateExports(instance: Instance, find: FindInstance): void {
  for (const source of starSources(instance, find)) {
    if (!source.hasLateNames || source.shape.stars) continue
    const view = importedView(source, instance)
    for (const name of Object.keys(view)) if (name !== 'default') expose(instance.namespace, name, () => view[name])
  }
}

function starSources(instance: Instance, find: FindInstance): Set<Instance> {
  const sources = new Set([instance])
  for (const source of sources) {
    for (const next of (source.shape.stars ?? []).map(find)) if (next) sources.add(next)
  }
  sources.delete(instance)
  return sources
}

/** Each name that `export *` brings, with the module that states it. A name with two meanings is left out. */
function starExports(instance: Instance, find: FindInstance): Map<string, Instance> {
  const owners = new Map<string, Instance>()
  const contested = new Set<string>()
  for (const source of starSources(instance, find)) {
    instance.hasLateNames ||= source.hasLateNames
    for (const name of [...Object.keys(source.getters), ...(source.shape.reexports ?? []).map(([name]) => name)]) {
      if (owners.has(name)) contested.add(name)
      else if (name !== 'default') owners.set(name, source)
    }
  }
  for (const name of contested) {
    const candidates = visibleOwners(instance, name, find)
    if (new Set(candidates.map(owner => bindingOf(owner, name, find))).size === 1) owners.set(name, candidates[0])
    else owners.delete(name)
  }
  return owners
}

const reexportOf = ({ shape }: Instance, name: string) => shape.reexports?.find(([exported]) => exported === name)

/** A module that states a name hides the same name in the modules that it re-exports. */
function visibleOwners(instance: Instance, name: string, find: FindInstance): Instance[] {
  const owners: Instance[] = []
  const sources = new Set([instance])
  for (const source of sources) {
    if (Object.hasOwn(source.getters, name) || reexportOf(source, name)) owners.push(source)
    else for (const next of (source.shape.stars ?? []).map(find)) if (next) sources.add(next)
  }
  return owners
}

/** Text that is the same for two exports exactly when they are one variable. A getter's text names its variable. */
function bindingOf(owner: Instance, name: string, find: FindInstance, depth = 0): string {
  const reexport = reexportOf(owner, name)
  if (!reexport) return `${owner.module.id} ${String(owner.getters[name])}`
  const [, id, imported] = reexport
  const target = find(id)
  const next = target && imported !== null && depth < 100 ? visibleOwners(target, imported, find).at(0) : undefined
  return next && imported !== null ? bindingOf(next, imported, find, depth + 1) : `${id} ${imported}`
}
