import { dirname } from 'node:path'
import type * as Ast from 'oxc-parser'
import {
  applyEdits,
  insert,
  isInPackage,
  mapEdits,
  problem,
  replace,
  type Edit,
  type Message,
  type OnTransformArgs,
  type OnTransformResult,
  type PluginBuild,
} from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { locateText, visitScript } from '../script-sites.ts'
import { folderOf, prefixOf, templateMatches, type Search } from './folders.ts'
import { findMatches } from './matches.ts'
import { GlobError, readRequest } from './options.ts'
import { specifierFrom } from '../html/targets.ts'

const GLOB = 'import.meta.glob'

const quote = (text: string): string => JSON.stringify(text)

/** Turns each glob into an object that imports the matching files by name, as if the author had listed them. */
export async function rewriteGlobs(
  { path, contents: code }: OnTransformArgs,
  build: PluginBuild,
): Promise<OnTransformResult> {
  const calls: Ast.CallExpression[] = []
  const importCalls: Ast.ImportExpression[] = []
  const top = visitScript(code, {
    CallExpression: node =>
      void (code.slice(node.callee.start, node.callee.end).replace(/\s/g, '') === GLOB && calls.push(node)),
    ImportExpression: node =>
      void (code.slice(node.start, node.source.start).includes('@vite-ignore') || importCalls.push(node)),
  })
  const search: Search = { build, root: rootOf(build), importer: path, watchDirs: [] }
  const imports: string[] = []
  const edits: Edit[] = []
  const errors: Message[] = []
  for (const call of calls) {
    try {
      edits.push(replace(call, await objectFor(call, search, imports)))
    } catch (error) {
      if (!(error instanceof GlobError)) throw error
      const location = locateText(search.root, path, GLOB, code.slice(0, call.start).split(GLOB).length - 1)
      errors.push(problem('invalid-glob', error.message, location, error.remedy))
    }
  }
  for (const call of importCalls) edits.push(...(await templateEdits(call, search)))
  const report = { errors, watchDirs: search.watchDirs }
  if (edits.length === 0) return report
  edits.push(insert(top, imports.join('')))
  return { ...report, contents: applyEdits(code, edits), map: mapEdits(code, edits, path) }
}

function specifierOf(path: string, query: string, { importer }: Search): string {
  return quote(specifierFrom(importer, path) + query)
}

/** Adds what the object needs to `imports`. */
async function objectFor(call: Ast.CallExpression, search: Search, imports: string[]): Promise<string> {
  const request = readRequest(call)
  const { eager, exportName, query } = request
  const properties = (await findMatches(request, search)).map(({ key, path }) => {
    const specifier = specifierOf(path, query, search)
    const pick = exportName === undefined ? '' : `.then(module => module[${quote(exportName)}])`
    if (!eager) return `${quote(key)}: () => import(${specifier})${pick}`
    const variable = `__devsrv_glob${imports.length}`
    const clause = exportName === undefined ? `* as ${variable}` : `{ ${quote(exportName)} as ${variable} }`
    imports.push(`import ${clause} from ${specifier};`)
    return `${quote(key)}: ${variable}`
  })
  // Unlike a brace or a parenthesis, a name is safe at the start of a statement and of an arrow's body.
  return `/* @__PURE__ */ Object.assign({ ${properties.join(', ')} })`
}

/** For ``import(`@/icons/${name}.svg?raw`)``. */
async function templateEdits({ source, start, options }: Ast.ImportExpression, search: Search): Promise<Edit[]> {
  if (source.type !== 'TemplateLiteral' || source.quasis.length < 2 || options) return []
  const parts = source.quasis.map(({ value }) => value.cooked ?? '')
  const [ending, query = ''] = parts[parts.length - 1].split(/(?=\?)/)
  const prefix = prefixOf(parts)
  const isRelative = prefix.startsWith('.')
  // With no extension, a package or a URL may be meant, whose files are not for the bundle.
  if (!/\.\w+$/.test(ending) || (isRelative ? !query : isInPackage(search.importer))) return []
  const folder = await folderOf(prefix, dirname(search.importer), search)
  if (!folder) return []

  const matches = templateMatches(parts.with(-1, ending), folder, search, { spansFolders: true })
  // A path from the root with no files is the URL of something in the public folder, or on the server.
  if (matches.length === 0 && prefix.startsWith('/')) return []
  const cases = matches.map(
    ({ key, path }) => `case ${quote(key + query)}: return import(${specifierOf(path, query, search)});`,
  )
  const failure = 'return Promise.reject(new Error("The bundle has no module " + path))'
  const span = { start, end: start + 'import'.length }
  return [replace(span, `Object(path => { switch (path) { ${cases.join(' ')} } ${failure} })`)]
}
