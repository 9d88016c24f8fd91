import type { BootOptions } from '../../client-runtime/definition.ts'
import type { Version } from '../../client-runtime/protocol.ts'
import { projectPath } from '../paths.ts'
import type { External, Module, Target } from '../records/module.ts'
import { idOf } from './definition.ts'
import type { HotGraph } from './graph.ts'
import type { Packs } from './packs.ts'
import type { Plan } from '../scan/plan.ts'
import type { Urls } from './urls.ts'

/** What a page must fetch to run some modules. All of it is empty while they have errors. */
export interface Shipment {
  readonly roots: readonly Module[]
  readonly plans: readonly Plan[]
  readonly packUrls: readonly string[]
  readonly externals: readonly External[]
}

export const NO_SHIPMENT: Shipment = { roots: [], plans: [], packUrls: [], externals: [] }

export function prepareShipment(roots: readonly Module[], graph: HotGraph, packs: Packs, urls: Urls): Shipment {
  if (!graph.canRun(roots)) return NO_SHIPMENT
  const externals = new Map<string, External>()
  const plans: Plan[] = []
  // Breadth first, as the scan goes, so that packs can fill while it is under way.
  const reached = new Set(roots)
  for (const module of reached) {
    const plan = graph.plans.get(module)
    if (!plan) continue
    plans.push(plan)
    for (const target of shippedTargets(plan)) {
      if (target.external) externals.set(target.path, target)
      else reached.add(target)
    }
  }
  const packUrls = packs.namesFor(roots.at(-1)?.id ?? '', plans).map(name => urls.ofPack(name))
  return { roots, plans, packUrls, externals: [...externals.values()] }
}

export function shippedTargets({ imports, requires }: Plan): Iterable<Target> {
  return requires.size === 0 ? imports.keys() : [...imports.keys(), ...[...requires.values()].flat()]
}

export interface ScriptContext {
  readonly version: Version
  readonly urls: Urls
  readonly root: string
}

/** The module that `import()` waits for. */
export function writeLoadScript(shipment: Shipment, context: ScriptContext): string {
  const { imports, delivery } = writeDelivery(shipment, context)
  return `${imports}export default ${delivery};\n`
}

/** The module that a page or a worker starts with. Its imports are static, so the app runs before `DOMContentLoaded`. */
export function writeEntryScript(
  shipment: Shipment,
  options: BootOptions,
  runtimeUrl: string,
  context: ScriptContext,
): string {
  const { imports, delivery } = writeDelivery(shipment, context)
  const wait = shipment.plans.some(plan => plan.record.script.topLevelAwait) ? 'await ' : ''
  return `import { boot } from ${JSON.stringify(runtimeUrl)};\n${imports}${wait}boot(${JSON.stringify(options)}, ${delivery});\nexport {};\n`
}

function writeDelivery(
  { roots, packUrls, externals }: Shipment,
  { version, urls, root }: ScriptContext,
): { imports: string; delivery: string } {
  const addressOf = ({ path, isFile }: External): string => (isFile ? urls.ofSource(projectPath(root, path)) : path)
  const imports = [
    ...packUrls.map((url, at) => `import pack${at} from ${JSON.stringify(url)};\n`),
    ...externals.map((external, at) => `import * as external${at} from ${JSON.stringify(addressOf(external))};\n`),
  ]
  const fields = [
    `...${JSON.stringify({ ...version, ids: roots.map(idOf) })}`,
    `packs: [${packUrls.map((_, at) => `pack${at}`).join(', ')}]`,
    `externals: { ${externals.map((external, at) => `${JSON.stringify(idOf(external))}: external${at}`).join(', ')} }`,
  ]
  return { imports: imports.join(''), delivery: `{ ${fields.join(', ')} }` }
}
