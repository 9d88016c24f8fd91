import { dirname, resolve } from 'node:path'
import type * as Ast from 'oxc-parser'
import {
  applyEdits,
  findFiles,
  mapEdits,
  problem,
  projectPath,
  replace,
  type Edit,
  type Message,
  type OnTransformArgs,
  type OnTransformResult,
  type PluginBuild,
} from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { locateText, stringOf, visitScript } from '../script-sites.ts'
import { folderOf, type Search } from './folders.ts'
import { specifierFrom } from '../html/targets.ts'

const CALL = 'require.context'

/** Makes webpack's function of a table of loaders. It takes a key without its extension too. */
const CONTEXT = `Object(table => Object.assign(key => { const found = key in table ? key : Object.keys(table).find(each => each.replace(/\\.\\w+$/, "") === key); if (!found) throw Object.assign(new Error("Cannot find module '" + key + "'"), { code: "MODULE_NOT_FOUND" }); return table[found]() }, { keys: () => Object.keys(table), resolve: key => key }))`

/** Turns each `require.context(folder, isDeep, pattern, mode)` into a function that has the matching files. */
export async function rewriteContexts(
  { path, contents: code }: OnTransformArgs,
  build: PluginBuild,
): Promise<OnTransformResult> {
  const calls: Ast.CallExpression[] = []
  visitScript(code, {
    CallExpression: node => void (code.slice(node.callee.start, node.callee.end) === CALL && calls.push(node)),
  })
  const search: Search = { build, root: rootOf(build), importer: path, watchDirs: [] }
  const edits: Edit[] = []
  const errors: Message[] = []
  for (const [index, call] of calls.entries()) {
    const written = stringOf(call.arguments[0])
    const folder =
      written &&
      call.arguments.slice(1).every(({ type }) => type === 'Literal') &&
      (await folderOf(`${written}/`, dirname(path), search))
    if (!folder) {
      const text = `"${CALL}" needs a folder, and arguments that are written out`
      errors.push(problem('invalid-glob', text, locateText(search.root, path, CALL, index)))
      continue
    }
    const [isDeep = true, pattern = /(?:)/, mode = 'sync'] = call.arguments
      .slice(1)
      .map(node => (node as Ast.StringLiteral).value as unknown)
    const loaders = findFiles(folder, isDeep ? '**/*' : '*', { watchDirs: search.watchDirs })
      .map(file => resolve(folder, file))
      .map(file => [`./${projectPath(folder, file)}`, specifierFrom(path, file)])
      .filter(([key]) => key.search(pattern as RegExp) >= 0)
      .map(
        ([key, specifier]) =>
          `${JSON.stringify(key)}: () => ${mode === 'sync' ? 'require' : 'import'}(${JSON.stringify(specifier)})`,
      )
    edits.push(replace(call, `${CONTEXT}({ ${loaders.join(', ')} })`))
  }
  return { errors, watchDirs: search.watchDirs, contents: applyEdits(code, edits), map: mapEdits(code, edits, path) }
}
