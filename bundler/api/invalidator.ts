import { existsSync, readdirSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { matches } from '../host/host.ts'
import { isRelativeSpecifier } from '../paths.ts'
import { isLoaded, isModule, type LoadedModule, type Module } from '../records/module.ts'
import { INJECTED_PREFIX } from '../records/record.ts'
import type { Scanner } from '../scan/scanner.ts'
import { Stamps } from './stamps.ts'

const CONFIG_NAME = /^(package|tsconfig|jsconfig)\.json$/

/** What makes the imports of one version of a module need another look. Both lists are of import indexes. */
interface Doubts {
  readonly folder: string
  /** An `onResolve` hook matches them. */
  readonly hooked: readonly number[]
  /** They lead somewhere that their text does not spell, as through `node_modules`, a tsconfig or a link. */
  readonly indirect: readonly number[]
}

/**
 * Marks what a rebuild must redo, with no watcher to ask. A module is loaded again if its file has a new stamp, or if
 * a hook matches it. Its imports are resolved again if a hook matches one, if a file has appeared that could take the
 * place of a target, or if an indirect one now has another answer.
 */
export class Invalidator {
  readonly #scanner: Scanner
  readonly #files = new Stamps()
  readonly #folders = new Stamps()
  readonly #doubts = new WeakMap<Module['targets'], Doubts>()

  constructor(scanner: Scanner) {
    this.#scanner = scanner
  }

  /** Call after each scan, with the time at which it began. */
  remember(since: number): void {
    const { files, configs } = this.#scanner.dependents
    for (const path of [...files.keys(), ...configs]) {
      if (this.#files.has(path)) continue
      this.#files.add(path, since)
      for (let folder = dirname(path); !this.#folders.has(folder); folder = dirname(folder))
        this.#folders.add(folder, since)
    }
  }

  invalidate(): void {
    const scanner = this.#scanner
    const { files, folders, configs } = scanner.dependents
    const changed = this.#files.takeChanged(path => files.has(path) || configs.has(path))
    const strangers = this.#folders.takeChanged().flatMap(folder => this.#strangersIn(folder))
    if (changed.some(path => configs.has(path)) || strangers.some(path => CONFIG_NAME.test(basename(path))))
      return scanner.invalidateAll()

    scanner.resolver.forgetFiles()
    const reresolveImporters = (module: Module): void =>
      module.importers.forEach(importer => scanner.invalidate(importer, 'imports'))
    for (const path of changed) {
      for (const module of files.get(path) ?? []) {
        scanner.invalidate(module, 'all')
        if (!existsSync(path)) reresolveImporters(module)
      }
    }
    for (const path of strangers) scanner.dependents.shadowedBy(path).forEach(reresolveImporters)
    for (const modules of folders.values()) for (const module of modules) scanner.invalidate(module, 'all')
    for (const module of scanner.modules.values()) {
      if (!this.#dependsOnItsFileAlone(module)) scanner.invalidate(module, 'all')
      if (isLoaded(module) && scanner.settings.bundle) this.#checkImports(module)
    }
  }

  /** The entries of a folder that the graph does not know. */
  #strangersIn(folder: string): string[] {
    const { files, configs } = this.#scanner.dependents
    try {
      const paths = readdirSync(folder).map(name => join(folder, name))
      return paths.filter(path => !files.has(path) && !configs.has(path) && !this.#folders.has(path))
    } catch {
      return []
    }
  }

  #dependsOnItsFileAlone({ key, problems }: Module): boolean {
    const { host, dependents } = this.#scanner
    const isHooked = [host.onLoad, host.onTransform].some(hooks => hooks.some(hook => matches(hook.options, key)))
    return !isHooked && key.namespace === 'file' && dependents.files.has(key.path) && problems.errors.length === 0
  }

  #checkImports(module: LoadedModule): void {
    const scanner = this.#scanner
    let doubts = this.#doubts.get(module.targets)
    if (!doubts) this.#doubts.set(module.targets, (doubts = this.#doubtsOf(module)))
    const { folder, hooked, indirect } = doubts
    if (hooked.length > 0 || indirect.some(index => !this.#stillLeadsThere(module, index, folder)))
      scanner.invalidate(module, 'imports')
    // A hook's answer also says whether its target has side effects.
    for (const index of hooked) if (isModule(module.targets[index])) scanner.invalidate(module.targets[index], 'all')
  }

  #doubtsOf({ key, record, targets }: LoadedModule): Doubts {
    const doubts = { folder: dirname(key.path), hooked: [] as number[], indirect: [] as number[] }
    for (const [index, { specifier }] of record.imports.entries()) {
      if (specifier.startsWith(INJECTED_PREFIX)) continue
      const request = { path: specifier, namespace: key.namespace }
      const target = targets[index]
      if (this.#scanner.host.onResolve.some(hook => matches(hook.options, request))) doubts.hooked.push(index)
      else if (!isModule(target) || !spells(specifier, doubts.folder, target.key.path)) doubts.indirect.push(index)
    }
    return doubts
  }

  #stillLeadsThere({ record, targets }: LoadedModule, index: number, folder: string): boolean {
    const { specifier, kind } = record.imports[index]
    const answer = this.#scanner.resolver.resolve(specifier, folder, kind)
    const target = targets[index]
    if ('reason' in answer || !target) return 'reason' in answer && !target
    return answer.external === target.external && answer.path === (target.external ? target.path : target.key.path)
  }
}

function spells(specifier: string, folder: string, path: string): boolean {
  if (!isRelativeSpecifier(specifier)) return false
  const written = resolve(folder, specifier)
  return path.startsWith(written) && /^([\\/]index)?(\.\w+)?$/.test(path.slice(written.length))
}
