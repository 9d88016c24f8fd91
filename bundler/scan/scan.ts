import { suspiciousDefines } from '../compile/check-options.ts'
import { addProblems, noProblems, type Problems } from '../messages/message.ts'
import { loadInjected, resolveEntries, resolveEntryPoints } from './entries.ts'
import { isLoaded, isModule, type LoadedModule, type Module, type ModuleGraph } from '../records/module.ts'
import { mayTrim, partsFor, planModule } from './plan.ts'
import { placedProblems } from './problems.ts'
import type { Scanner } from './scanner.ts'
import { postOrder, visitConcurrently } from '../records/traverse.ts'

export interface Scan {
  /** Unset if there are errors. */
  readonly graph: ModuleGraph | undefined
  readonly problems: Problems
}

export interface ScanOptions {
  readonly signal?: AbortSignal
  /** Leaves unloaded the parts of packages' barrels that nothing imports, which tree shaking would drop. */
  readonly trimsBarrels?: boolean
}

/** Loads everything that the entry points reach. For a rebuild, first invalidate what may have changed. */
export async function scanAll(scanner: Scanner, { signal, trimsBarrels }: ScanOptions = {}): Promise<Scan> {
  const problems = noProblems()
  problems.warnings.push(...suspiciousDefines(scanner.settings))
  const injected = await loadInjected(scanner, problems)
  const entries = await resolveEntries(scanner, problems)
  const visit = async (module: Module): Promise<Module[]> => {
    if (signal?.aborted) return []
    await scanner.load(module)
    return trimsBarrels && isLoaded(module) && mayTrim(module)
      ? neededBy(module, roots.includes(module), scanner)
      : dependenciesOf(module)
  }
  const roots = [...injected, ...entries.map(entry => entry.module)]
  let loaded = await visitConcurrently(roots, visit)
  // Plugins add entry points as they load, in an order that timing decides; and those may lead to more.
  for (let taken = 0; taken < scanner.host.additions.entries.length && !signal?.aborted;) {
    const added = scanner.host.additions.entries.slice(taken).sort((a, b) => (a.in < b.in ? -1 : 1))
    taken += added.length
    for (const entry of await resolveEntryPoints(scanner, added, problems)) {
      entries.push(entry)
      roots.push(entry.module)
    }
    loaded = await visitConcurrently(roots, visit)
  }
  unifyDualPackages(scanner, module => loaded.has(module))

  const modules = postOrder(roots, dependenciesOf)
  scanner.modules.forEach(module => !loaded.has(module) && module.importers.size === 0 && scanner.remove(module))
  addProblems(problems, scanner.resolver.tsconfigs.problems)
  modules.forEach(module => addProblems(problems, placedProblems(module, scanner.settings)))
  const isWhole = problems.errors.length === 0 && !signal?.aborted
  return {
    graph: isWhole ? { entries, injected: scanner.injected, modules: modules.filter(isLoaded) } : undefined,
    problems,
  }
}

async function neededBy(module: LoadedModule, isRoot: boolean, scanner: Scanner): Promise<Module[]> {
  const load = (other: Module): Promise<void> => scanner.load(other)
  const { dependencies, record, targets } = await planModule(module, load, scanner.settings)
  const later = targets.filter((target, index): target is Module => {
    const { kind, reference, weak } = record.imports[index]
    return isModule(target) && !weak && (kind === 'dynamic-import' || reference !== undefined)
  })
  const needed = [...dependencies, ...later]
  for (const whole of isRoot ? [module, ...later] : later) needed.push(...(await partsFor(whole, null, load)))
  return needed
}

function dependenciesOf({ record, targets }: Module): Module[] {
  if (!record) return []
  return targets.filter((target, index): target is Module => {
    const { weak, kind } = record.imports[index]
    return isModule(target) && !weak && kind !== 'require-resolve'
  })
}

/** A package that is both imported and required must run once, so its importers get the `main` entry too. */
export function unifyDualPackages(scanner: Scanner, isInUse: (module: Module) => boolean): Module[] {
  const redirected: Module[] = []
  for (const [module, path] of scanner.mainTwins) {
    const twin = scanner.modules.get(scanner.idOf({ ...module.key, path }))
    if (!twin || !isInUse(twin)) continue
    redirected.push(...module.importers)
    scanner.redirect(module, twin)
  }
  return redirected
}
