// What a module does with its imports, by which a page knows whom an update concerns.
import type { Shape } from '../../client-runtime/definition.ts'
import { isInPackage } from '../paths.ts'
import { isModule } from '../records/module.ts'
import { usedBindings, type Plan } from '../scan/plan.ts'

const MAY_NAME_COMPONENT = /^(default$|[A-Z])/
const CALLS_NEXT = /(\bnew |\.(map|flatMap|forEach)\()$/
const CALLED_MEMBER = /^\.([\w$]+)\(/
const NEARBY = 80

/** A plan's own lists have the names that the module only exports again, too. */
export function namesRead({ record, targets, imports }: Plan): Shape['names'] {
  const { reexports, starExports } = record.script
  if (reexports.length + starExports.length === 0) return [...imports.values()]
  const read = new Map<unknown, string[] | null>([...imports.keys()].map(target => [target, []]))
  for (const { importIndex, imported } of usedBindings({ record })) {
    if (imported === null) read.set(targets[importIndex], null)
    else read.get(targets[importIndex])?.push(imported)
  }
  return [...imports.keys()].map(target => read.get(target) ?? null)
}

export function calledLikeFunctions({ record: { script }, targets }: Plan): [id: string, name: string][] {
  const called = new Map<string, [string, string]>()
  const bindings = new Map(script.importBindings.map(binding => [binding.local, binding]))
  for (const { name: local, role, start, end } of script.importUses) {
    const binding = bindings.get(local)
    if (!binding) continue
    const name = binding.imported ?? CALLED_MEMBER.exec(script.code.slice(end, end + NEARBY))?.[1]
    const target = targets[binding.importIndex]
    if (!name || !MAY_NAME_COMPONENT.test(name) || !isModule(target) || isInPackage(target.id)) continue
    const isCalled =
      binding.imported === null ||
      role.endsWith('callee') ||
      CALLS_NEXT.test(script.code.slice(Math.max(0, start - '.forEach('.length), start))
    if (isCalled) called.set(`${name} ${target.id}`, [target.id, name])
  }
  return [...called.values()]
}
