import type { Node } from 'oxc-parser'
import type { Outline } from '../records/outline.ts'
import type { ImportCall } from '../records/script.ts'
import { countBefore } from '../syntax/path.ts'
import type { Path, Usage } from '../syntax/usage.ts'
import { neverRuns } from './constants.ts'
import { fixedValueOf, isFunction, type Places } from './declared-values.ts'
import type { AppliedDefines } from './defines.ts'
import { memberOf } from './position.ts'

type CommonJsFacts = Pick<Outline, 'plainFunctions' | 'forwardsTo'>

export const NOT_COMMON_JS: CommonJsFacts = { plainFunctions: [], forwardsTo: undefined }

interface Analysed {
  readonly usage: Usage
  readonly defines: AppliedDefines
  readonly importCalls: readonly ImportCall[]
}

/** Finds the exports that can be called as methods, with no change to what they do. It gives up on all but the plainest modules. */
export function readCommonJs(
  { usage, defines, importCalls }: Analysed,
  placesOf: (name: Extract<Node, { type: 'Identifier' }>) => Places | undefined,
): CommonJsFacts {
  const usesOf = (name: string): Path[] =>
    usage.globalUses.filter(use => use.node.name === name && !neverRuns(use, defines.known))
  const [modules, exported] = [usesOf('module'), usesOf('exports')]
  if (usesOf('eval').length > 0) return NOT_COMMON_JS
  if (modules.length > 0) {
    const whole = modules.length === 1 && exported.length === 0 ? memberOf(modules[0]) : undefined
    const value = whole?.name === 'exports' ? assignedValueOf(whole.path) : undefined
    const call = value && importCalls.find(({ start, end }) => start === value.start && end === value.end)
    return { plainFunctions: [], forwardsTo: value?.type === 'CallExpression' ? call?.importIndex : undefined }
  }
  const verdicts = new Map<string, boolean>()
  for (const use of usage.topLevelThis.length === 0 ? exported : []) {
    const member = memberOf(use)
    if (!member) return NOT_COMMON_JS
    const value = assignedValueOf(member.path)
    if (!value) continue
    const places =
      value.type === 'Identifier' &&
      usage.topLevelUses[countBefore(usage.topLevelUses, value.start)]?.node === value &&
      placesOf(value)
    const callee = places ? fixedValueOf(places)?.node : value
    verdicts.set(
      member.name,
      verdicts.get(member.name) !== false && isFunction(callee) && !usage.usersOfThis.has(callee),
    )
  }
  return { plainFunctions: [...verdicts.keys()].filter(name => verdicts.get(name)), forwardsTo: undefined }
}

function assignedValueOf({ node, parent }: Path): Node | undefined {
  return parent?.node.type === 'AssignmentExpression' && parent.node.left === node ? parent.node.right : undefined
}
