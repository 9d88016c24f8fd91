import { lstatSync, readdirSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { isRelativeSpecifier } from '../paths.ts'
import { isLoaded, isModule, type LoadedModule, type Module } from '../records/module.ts'
import { INJECTED_PREFIX, OWN_PREFIX } from '../records/record.ts'
import type { Changed } from './invalidate.ts'
import type { Scanner } from './scanner.ts'
import { isSince, Stamps } from './stamps.ts'

/** Stands in for a watcher: it tells a rebuild what has changed from the stamps of files and folders, and reads no source. */
export class ChangeFinder {
  readonly #scanner: Scanner
  readonly #files = new Stamps()
  readonly #folders = new Stamps()
  /** For one version of a module, the imports that lead somewhere that their text does not spell. */
  readonly #indirect = new WeakMap<Module['targets'], readonly number[]>()
  #lastScan = 0

  constructor(scanner: Scanner) {
    this.#scanner = scanner
    scanner.expectsRebuilds = true
  }

  /** Call after each scan, with the time at which it began. */
  remember(since: number): void {
    const { files, folders, configs } = this.#scanner.dependents
    this.#lastScan = since
    for (const path of folders.keys()) this.#folders.add(path, since)
    for (const path of [...files.keys(), ...configs]) {
      if (this.#files.has(path)) continue
      this.#files.add(path, since)
      for (let folder = dirname(path); !this.#folders.has(folder); folder = dirname(folder))
        this.#folders.add(folder, since)
    }
  }

  find(): Changed {
    const { dependents, resolver, settings, modules, volatile, volatileImports } = this.#scanner
    const { files, configs } = dependents
    const folders = this.#folders.takeChanged()
    const paths = [
      ...this.#files.takeChanged(path => files.has(path) || configs.has(path)),
      ...folders.flatMap(folder => this.#newcomersIn(folder)),
    ]
    resolver.forgetFiles()
    const isMisled = (module: Module): boolean =>
      volatileImports.has(module) || (isLoaded(module) && settings.bundle && this.#leadsElsewhere(module))
    return {
      paths,
      folders,
      // A hook's answer also says whether its target has side effects.
      hooked: [...volatile, ...[...volatileImports.values()].flat()],
      misled: [...modules.values()].filter(isMisled),
    }
  }

  #newcomersIn(folder: string): string[] {
    const { files, configs } = this.#scanner.dependents
    const isNew = (path: string): boolean =>
      !files.has(path) &&
      !configs.has(path) &&
      !this.#folders.has(path) &&
      isSince(lstatSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0, this.#lastScan)
    try {
      return readdirSync(folder)
        .map(name => join(folder, name))
        .filter(isNew)
    } catch {
      return []
    }
  }

  /** No stamp covers every place that a package, a tsconfig or a link could lead to, so the resolver is asked again. */
  #leadsElsewhere({ key, record, targets, problems }: LoadedModule): boolean {
    const folder = dirname(key.path)
    let indirect = this.#indirect.get(targets)
    if (!indirect) {
      indirect = record.imports.flatMap(({ specifier }, index) => {
        const target = targets[index]
        const isOwn = specifier.startsWith(INJECTED_PREFIX) || specifier.startsWith(OWN_PREFIX)
        return isOwn || (isModule(target) && spells(specifier, folder, target.key.path)) ? [] : index
      })
      this.#indirect.set(targets, indirect)
    }
    return (
      problems.errors.length > 0 ||
      indirect.some(index => {
        const { specifier, kind } = record.imports[index]
        const answer = this.#scanner.resolver.resolve(specifier, folder, kind)
        const target = targets[index]
        if ('reason' in answer || !target) return !('reason' in answer && !target)
        return answer.external !== target.external || answer.path !== (target.external ? target.path : target.key.path)
      })
    )
  }
}

function spells(specifier: string, folder: string, path: string): boolean {
  if (!isRelativeSpecifier(specifier)) return false
  const written = resolve(folder, specifier)
  return path.startsWith(written) && /^([\\/]index)?(\.\w+)?$/.test(path.slice(written.length))
}
