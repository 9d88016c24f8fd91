import type { ImportRecord } from '../../records/record.ts'
import { isBindingName, propertyAccess } from '../../text/identifiers.ts'
import { FOREIGN_PLACEHOLDERS, type Sharing } from '../../records/style.ts'
import type { Scope } from './scope.ts'
import { printName } from '../tokens.ts'
import { exportNamesOf } from './names.ts'

export const sharingOf = (scope: Scope): Sharing => ({
  names: [...scope.locals.keys(), ...scope.values.keys()],
  values: [
    ...scope.values,
    ...Array.from(scope.locals.keys(), name => [name, printName(scope.uniqueName(name))] as const),
  ],
  foreignNames: scope.foreignNames,
})

/**
 * The script of a CSS module. It imports the `composes-from` requests, which must be the first of `imports`, so that
 * the script's indexes are the record's. Names are sorted: moving a rule must not change the script.
 */
export function exportsScript(scope: Scope, imports: readonly ImportRecord[]): string {
  const texts = new Map([...scope.locals.keys()].map(name => [name, classList(scope, name)]))
  const exported = [...scope.values, ...texts].flatMap(([name, text]) =>
    exportNamesOf(name, scope.sheet).map(key => [key, text] as const),
  )
  const members = [...new Map(exported)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, text], index) => ({
      key: JSON.stringify(name),
      variable: isBindingName(name) ? name : `$name${index}`,
      value: expressionFor(text, scope),
    }))
  const named = members
    .filter(({ key }) => key !== '"default"')
    .map(({ key, variable }) => (key === `"${variable}"` ? variable : `${variable} as ${key}`))
  const properties = members.map(({ key, variable }) => (key === `"${variable}"` ? variable : `${key}: ${variable}`))
  return [
    ...imports
      .filter(({ kind }) => kind === 'composes-from')
      .map(({ specifier }, index) => `import $from${index} from ${JSON.stringify(specifier)};`),
    ...members.map(({ variable, value }) => `var ${variable} = ${value};`),
    `export { ${named.join(', ')} };`,
    `export default { ${properties.join(', ')} };\n`,
  ].join('\n')
}

function classList(scope: Scope, name: string): string {
  const seen = new Set<string>()
  const classesOf = (local: string): string[] => {
    if (seen.has(local)) return []
    seen.add(local)
    const composed = (scope.locals.get(local) ?? []).flatMap(one =>
      typeof one === 'string' ? one : classesOf(one.local),
    )
    return [...composed, scope.values.get(local) ?? scope.uniqueName(local)]
  }
  return [...new Set(classesOf(name))].join(' ')
}

function expressionFor(text: string, { foreignNames, sheet }: Scope): string {
  const terms = text.split(FOREIGN_PLACEHOLDERS).flatMap((part, index) => {
    const foreign = index % 2 ? foreignNames[Number(part)] : undefined
    if (foreign) return `$from${foreign.importIndex}${propertyAccess(exportNamesOf(foreign.name, sheet)[0])}`
    return part === '' ? [] : JSON.stringify(part)
  })
  return terms.join(' + ') || '""'
}
