import type { AliasRule } from '../options/types.ts'

/** By the `alias` option: the longest name that the specifier starts with is replaced. */
export function applyAlias(alias: Readonly<Record<string, string>>, specifier: string): string | undefined {
  const names = Object.keys(alias).filter(name => specifier === name || specifier.startsWith(`${name}/`))
  const longest = names.sort((a, b) => b.length - a.length).at(0)
  if (longest === undefined) return undefined
  // `util/` is how CommonJS asks for the package rather than the built-in. The replacement may be a file.
  return alias[longest] + specifier.slice(longest.length).replace(/^\/$/, '')
}

/** What the first rule that matches makes of a specifier. */
export function applyAliasRules(rules: readonly AliasRule[], specifier: string): string | undefined {
  for (const { find, replacement } of rules) {
    if (typeof find !== 'string') {
      if (specifier.search(find) >= 0) return specifier.replace(find, replacement)
    } else if (specifier.startsWith(find)) {
      const rest = specifier.slice(find.length)
      if (rest === '' || rest[0] === '/') return replacement + rest
      if (find.endsWith('/')) return `${replacement.replace(/[/\\]$/, '')}/${rest}`
    }
  }
  return undefined
}
