import type { Program } from 'oxc-parser'
import type { Settings } from '../../options/settings.ts'
import { supports } from '../../options/target.ts'
import { isInPackage } from '../../paths.ts'
import { error, type Finding } from '../../syntax/finding.ts'
import { visit, walk, type Visitor } from '../../syntax/tree.ts'
import { findUsage, type Place } from '../../syntax/usage.ts'
import type { ScriptSource } from '../script-text.ts'
import { classRules } from './classes.ts'
import { constantRules } from './constants.ts'
import { expressionRules } from './expressions.ts'
import { checkFileNames, checkModule, type Inspected } from './modules.ts'

const scriptRules = (found: Finding[], isBundled: boolean): Visitor<Place> =>
  Object.assign(expressionRules(found), constantRules(found, 'constant', isBundled))

const allClassRules = (found: Finding[], isBundled: boolean): Visitor<Place> =>
  Object.assign(classRules(found), constantRules(found, 'class', isBundled))

const LINTED_TYPES = new Set(Object.keys(scriptRules([], false)))
const LINTED_TYPES_WITH_CLASSES = new Set([...LINTED_TYPES, ...Object.keys(allClassRules([], false))])

const MAY_HAVE_CLASS = /\bclass(\s+[\w$]+\s*(extends|implements|[<{])|\s+extends|\s*\{)/

/** The nodes that `lintScript` needs the analysis to collect. */
export function typesToLint(id: string, lintsClasses: boolean): ReadonlySet<string> | undefined {
  if (isInPackage(id)) return undefined
  return lintsClasses ? LINTED_TYPES_WITH_CLASSES : LINTED_TYPES
}

/** What is wrong in a compiled script. Nobody can fix a package's style, so packages are let be. */
export function lintScript(id: string, module: Inspected, settings: Settings, lintsClasses: boolean): Finding[] {
  const found = unsupportedSyntax(module, settings)
  if (isInPackage(id)) return settings.platform === 'node' ? [...found, ...checkFileNames(module, settings)] : found
  for (const rulesFor of lintsClasses ? [allClassRules, scriptRules] : [scriptRules]) {
    const rules = rulesFor(found, settings.bundle)
    for (const path of module.usage.collected) visit(path, rules)
  }
  return [...found, ...checkModule(module, settings), ...checkFileNames(module, settings)]
}

export const needsClassLints = ({ id, source }: ScriptSource): boolean =>
  !isInPackage(id) && MAY_HAVE_CLASS.test(source)

/** What is wrong in a script's classes, from the tree of its source. */
export function lintClasses(program: Program, settings: Settings): Finding[] {
  const found: Finding[] = []
  const rules = allClassRules(found, settings.bundle)
  for (const place of findUsage(program, () => false, LINTED_TYPES_WITH_CLASSES).collected) visit(place, rules)
  return found
}

/** Syntax that the target lacks and that cannot be lowered. */
function unsupportedSyntax({ program, usage }: Inspected, settings: Settings): Finding[] {
  const found: Finding[] = []
  const remedy = 'Choose a newer "target".'
  const [firstAwait] = usage.topLevelAwaits
  if (firstAwait && settings.linker === 'static' && !supports(settings, 'top-level-await')) {
    found.push(error('unsupported-syntax', firstAwait.node, 'The target has no "await" at the top level', remedy))
  }
  if (supports(settings, 'nested-rest-binding') || !supports(settings, 'arrow')) return found
  walk(program, {
    RestElement({ argument }) {
      if (argument.type.endsWith('Pattern'))
        found.push(error('unsupported-syntax', argument, 'The target has no patterns after "..."', remedy))
    },
  })
  return found
}
