import { existsSync } from 'node:fs'
import { dirname, isAbsolute, resolve } from 'node:path'
import type * as Ast from 'oxc-parser'
import {
  applyEdits,
  insert,
  isInPackage,
  mapEdits,
  problem,
  replace,
  type Edit,
  type HookResult,
  type OnTransformArgs,
  type OnTransformResult,
  type PluginBuild,
} from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { locateText, stringOf, visitScript } from '../script-sites.ts'
import { Imports } from './imports.ts'
import { tableExpression } from './url-templates.ts'

interface Rewriting extends Required<Pick<HookResult, 'warnings' | 'watchDirs'>> {
  readonly path: string
  readonly code: string
  readonly imports: Imports
  readonly build: PluginBuild
}

/** Makes imports of the files that `new URL('./a', import.meta.url)` names, and serves `ReactComponent` imports. */
export async function rewriteScript(
  { path, contents: code }: OnTransformArgs,
  build: PluginBuild,
): Promise<OnTransformResult | undefined> {
  if (!isAbsolute(path)) return undefined
  const { edits, urls } = findSites(code)
  const report = { warnings: [], watchDirs: [] }
  const rewriting: Rewriting = { path, code, imports: new Imports(path), build, ...report }
  for (const argument of urls) {
    const text = await expressionFor(argument, rewriting)
    if (text) edits.push(replace(argument, text))
  }
  if (edits.length === 0) return report
  edits.push(insert(code.length, `\n;${rewriting.imports.print()}`))
  return { ...report, contents: applyEdits(code, edits), map: mapEdits(code, edits, path) }
}

function componentImportEdit({ source, specifiers }: Ast.ImportDeclaration | Ast.ExportNamedDeclaration): Edit[] {
  const takesComponent = specifiers.some(specifier => {
    const name = 'imported' in specifier ? specifier.imported : specifier.type === 'ExportSpecifier' && specifier.local
    return name && name.type === 'Identifier' && name.name === 'ReactComponent'
  })
  return takesComponent && source && /\.svg$/i.test(source.value) ? [insert(source.end - 1, '?react-component')] : []
}

/** `urls` has the first argument of each `new URL(…, import.meta.url)` that starts no worker and does not opt out. */
function findSites(code: string): { edits: Edit[]; urls: Ast.Argument[] } {
  const edits: Edit[] = []
  const urls: Ast.Argument[] = []
  const ofWorkers = new Set<Ast.Argument | undefined>()
  const textOf = ({ start, end }: Ast.Span): string => code.slice(start, end)
  visitScript(code, {
    ImportDeclaration: node => void edits.push(...componentImportEdit(node)),
    ExportNamedDeclaration: node => void edits.push(...componentImportEdit(node)),
    NewExpression(node) {
      const [first, second] = node.arguments
      if (/(^|\.)(Shared)?Worker$/.test(textOf(node.callee))) ofWorkers.add(first)
      if (textOf(node.callee) !== 'URL' || !second || textOf(second) !== 'import.meta.url' || ofWorkers.has(node))
        return
      if (!/@vite-ignore|webpackIgnore:\s*true/.test(textOf(node))) urls.push(first)
    },
  })
  return { edits, urls }
}

async function expressionFor(argument: Ast.Argument, rewriting: Rewriting): Promise<string | undefined> {
  const url = stringOf(argument)
  if (url !== undefined) return fileExpression(url, rewriting)
  if (argument.type !== 'TemplateLiteral') return undefined
  const parts = argument.quasis.map(({ value }) => value.cooked ?? '')
  const { path, code, imports, build, watchDirs } = rewriting
  const search = { build, root: rootOf(build), importer: path, watchDirs }
  return tableExpression(parts, code.slice(argument.start, argument.end), imports, search)
}

async function fileExpression(url: string, rewriting: Rewriting): Promise<string | undefined> {
  const { path, build, imports } = rewriting
  // Other origins, the script itself, and folders.
  if (/^([a-z][\w+.-]*:|\/\/|[?#]|$)|(^|\/)\.{0,2}$/i.test(url)) return undefined
  const [, name, fragment] = /^([^?#]*)[^#]*(.*)$/s.exec(url) ?? []
  const found = await build.resolve(name, {
    kind: 'url-token',
    importer: path,
    namespace: 'file',
    resolveDir: dirname(path),
  })
  if (found.external) return JSON.stringify(found.path + url.slice(name.length))
  if (found.namespace === 'file')
    return imports.add(found.path, '?url') + (fragment && ` + ${JSON.stringify(fragment)}`)
  if (isInPackage(path)) return undefined
  const location = existsSync(path) ? locateText(rootOf(build), path, url) : null
  const remedy = 'It is left to be resolved at run time. If that is meant, put /* @vite-ignore */ before it.'
  rewriting.warnings.push(
    problem('missing-url-file', `There is no file for new URL("${url}", import.meta.url)`, location, remedy),
  )
  rewriting.watchDirs.push(dirname(resolve(dirname(path), name)))
  return undefined
}
