import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { unescape } from 'node:querystring'
import { isInPackage } from '../../bundler/public.ts'
import { folderOf, prefixOf, templateMatches, type Match, type Search } from '../glob/folders.ts'
import type { Imports } from './imports.ts'

/** A query is dropped and a fragment kept, as for a URL that is written out. Any other name is left as it is. */
const LOOK_UP = `(function (urls, key) {
  var url = urls[key] || urls[unescape(key.replace(/(?!^)[?#].*/, ""))];
  return url ? url + (urls[key] ? "" : key.replace(/^.[^#]*/, "")) : key;
  function unescape(name) { try { return decodeURIComponent(name) } catch (error) { return name } }
})`.replace(/\n */g, ' ')

/** For `./icons/${name}.svg`, a look-up among the files that could be meant. */
export async function tableExpression(
  parts: readonly string[],
  template: string,
  imports: Imports,
  search: Search,
): Promise<string | undefined> {
  const matches = (await filesOf(pathParts(parts), search)).filter(({ path }) => path !== search.importer)
  const entries = matches.map(({ key, path }) => `${JSON.stringify(key)}: ${imports.add(path, '?url')}`)
  return matches.length > 0 ? `${LOOK_UP}({ __proto__: null, ${entries.join(', ')} }, ${template})` : undefined
}

/** The parts up to the query or fragment, as a file's name spells them. A leading `#` starts an alias. */
function pathParts(parts: readonly string[]): string[] {
  const ends = parts.map((part, index) => part.search(index === 0 ? /\?|(?!^)#/ : /[?#]/))
  const last = ends.findIndex(end => end >= 0)
  return (last < 0 ? parts : [...parts.slice(0, last), parts[last].slice(0, ends[last])]).map(part => unescape(part))
}

async function filesOf(parts: readonly string[], search: Search): Promise<Match[]> {
  const prefix = prefixOf(parts)
  const hasExtension = /\.\w+$/.test(parts[parts.length - 1])
  // What starts with a variable may be a whole URL, and `/${path}` would take in all that lies in the root.
  const namesNothing = parts[0] === '' || (prefix.length <= 1 && !hasExtension)
  if (namesNothing || /^([a-z][\w+.-]*:|\/\/)/i.test(parts[0])) return []
  const from = dirname(search.importer)
  const beside = prefix.startsWith('/') ? undefined : resolve(from, prefix)
  if (beside && (prefix.startsWith('.') || existsSync(beside))) return templateMatches(parts, beside, search)
  if (beside) search.watchDirs.push(beside)
  // A package knows nothing of the project's root and aliases.
  const folder = isInPackage(search.importer) ? undefined : await folderOf(prefix, from, search)
  return folder ? templateMatches(parts, folder, search) : []
}
