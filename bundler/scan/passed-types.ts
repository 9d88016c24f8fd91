// TypeScript is compiled a file at a time, so a type that a file imports and exports again looks like a value.
import { locateInScript } from '../compile/locate.ts'
import { problem, type Message } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import type { ImportBinding, Reexport, Script } from '../records/script.ts'

interface Exports {
  readonly names: ReadonlySet<string>
  readonly reexports: ReadonlyMap<string, Reexport>
}

const exportsByScript = new WeakMap<Script, Exports>()

function exportsOf(script: Script): Exports {
  let found = exportsByScript.get(script)
  if (!found) {
    const reexports = new Map(script.reexports.map(reexport => [reexport.name, reexport]))
    found = { names: new Set([...script.localExports.map(({ name }) => name), ...reexports.keys()]), reexports }
    exportsByScript.set(script, found)
  }
  return found
}

export const ownExportNames = (script: Script): ReadonlySet<string> => exportsOf(script).names

export const isTypeScript = ({ record }: LoadedModule): boolean => record.loader.startsWith('ts')

/** The `T` of `export default T`, if that is the only use of the import. esbuild takes it for a value. */
export function defaultPassedOn(module: LoadedModule, { lenientImports }: Settings): ImportBinding | undefined {
  const { code, anonymousDefault, importBindings, importUseCounts } = module.record.script
  if (!lenientImports || anonymousDefault?.form !== 'expression' || !isTypeScript(module)) return undefined
  const name = /^\s*([^\s;]+);/.exec(code.slice(anonymousDefault.span.end))?.[1]
  return importBindings.find(({ local }, index) => local === name && importUseCounts[index] === 1)
}

/** The exports of a module that may come from another. */
function passedOn(module: LoadedModule, name: string, settings: Settings): Reexport | undefined {
  const binding = name === 'default' ? defaultPassedOn(module, settings) : undefined
  return binding ? { ...binding, name } : exportsOf(module.record.script).reexports.get(name)
}

/** The module that states a name: this one, or one behind an `export *`. `unknown` is for CommonJS and the like. */
export function exporterOf(module: LoadedModule, name: string): LoadedModule | 'unknown' | undefined {
  const sources = new Set([module])
  for (const source of sources) {
    const { script } = source.record
    if (script.format !== 'esm') return 'unknown'
    if (ownExportNames(script).has(name)) return source
    for (const index of name === 'default' ? [] : script.starExports) {
      const target = source.targets[index]
      if (!isLoaded(target)) return 'unknown'
      sources.add(target)
    }
  }
  return undefined
}

/** The answers so far of one pass over a graph that stands still. Without it, a chain of re-exports takes quadratic time. */
export type KnownTypes = Map<string, boolean>

/** Whether an export leads, through others, to TypeScript that passes on a name with no value. */
export function isPassedType(start: LoadedModule, exported: string, settings: Settings, known: KnownTypes): boolean {
  const way = new Set<string>()
  let [module, name] = [exporterOf(start, exported), exported]
  let answer: boolean | undefined
  while (typeof module === 'object' && way.size < way.add(`${name} ${module.id}`).size) {
    answer = known.get(`${name} ${module.id}`)
    const step = passedOn(module, name, settings)
    const target = step && module.targets[step.importIndex]
    if (answer !== undefined || !step || step.imported === null || !isLoaded(target)) break
    const next = exporterOf(target, step.imported)
    if (!next) answer = isTypeScript(module)
    ;[module, name] = [next, step.imported]
  }
  for (const key of way.size > 1 ? way : []) known.set(key, answer ?? false)
  return answer ?? false
}

/** The exports that a module states, and that turn out to be types. */
export function passedTypes(module: LoadedModule, settings: Settings, known: KnownTypes): Reexport[] {
  const { reexports } = module.record.script
  const asDefault = defaultPassedOn(module, settings)
  if (!asDefault && reexports.length === 0) return []
  const all = asDefault ? [...reexports, { ...asDefault, name: 'default' }] : reexports
  return all.filter(({ name }) => isPassedType(module, name, settings, known))
}

/** For an app, since a misspelt name looks the same. Only the first module on the way is blamed. */
export function warnOfTypes(module: LoadedModule, types: readonly Reexport[], settings: Settings): Message[] {
  if (types.length === 0 || !settings.lenientImports || isInPackage(module.id)) return []
  return types.flatMap(({ importIndex, imported, start, end }) => {
    const target = module.targets[importIndex]
    if (imported === null || !isLoaded(target) || exporterOf(target, imported)) return []
    const text = `"${target.id}" has no value named "${imported}", so it is taken for a type`
    const location = locateInScript(module, { start, end }, settings)
    return problem('missing-export', text, location, 'If it is one, export it with "export type".')
  })
}
