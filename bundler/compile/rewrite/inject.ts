import { memberOf } from '../../analyze/position.ts'
import type { Path, Usage } from '../../syntax/usage.ts'
import type { Settings } from '../../options/settings.ts'
import { INJECTED_PREFIX, OWN_PREFIX } from '../../records/record.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import { DEFINE_PATH, sharedDefines } from './shared-defines.ts'
import type { CompileInput } from '../input.ts'

/** Each name that the injected files export, with its file's index. A name such as `a.b` stands for that member. */
export function injectedNames(injected: CompileInput['injected']): Map<string, number> {
  return new Map(injected.flatMap((names, index) => names.map(name => [name, index] as const)))
}

/** Declares, at `top`, the globals that `inject` and the objects of `define` provide. */
export function provideGlobals(
  usage: Usage,
  top: number,
  injected: CompileInput['injected'],
  settings: Settings,
): Edit[] {
  const names = injectedNames(injected)
  const { keys } = sharedDefines(settings)
  const declarations = new Set<string>()
  const edits: Edit[] = []
  const provide = (start: Path, root: string): void => {
    const key = keys.get(root)
    if (key !== undefined) {
      const specifier = JSON.stringify(OWN_PREFIX + DEFINE_PATH + key)
      return void declarations.add(
        settings.bundle ? `import ${root} from ${specifier};` : `var ${root} = ${settings.define[key]};`,
      )
    }
    const match = longestMatch(start, root, names)
    if (!match) return
    const local = match.name.includes('.') ? `injected$${match.name.replace(/[^\w$]/g, '_')}` : root
    if (local !== root) edits.push(replace(match.path.node, local))
    declarations.add(
      `import { ${JSON.stringify(match.name)} as ${local} } from "${INJECTED_PREFIX}${names.get(match.name)}";`,
    )
  }
  for (const use of usage.globalUses) provide(use, use.node.name)
  for (const meta of usage.importMetas) provide(meta, 'import.meta')
  return declarations.size > 0 ? [insert(top, `${[...declarations].join('\n')}\n`), ...edits] : []
}

function longestMatch(
  path: Path,
  name: string,
  names: ReadonlyMap<string, number>,
): { path: Path; name: string } | undefined {
  const member = memberOf(path)
  const longer = member && longestMatch(member.path, `${name}.${member.name}`, names)
  return longer ?? (names.has(name) ? { path, name } : undefined)
}
