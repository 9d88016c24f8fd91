import { dirname, resolve } from 'node:path'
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
  type ResolveResult,
  type Span,
} from '../../bundler/public.ts'
import { Imports } from '../assets/imports.ts'
import { rootOf } from '../project-tools.ts'
import { locateText, stringOf, visitScript } from '../script-sites.ts'

/** The `new URL(…)` of one `new Worker(new URL(…, import.meta.url))`. */
interface Construction extends Span {
  /** Unset when it is only known at run time. */
  readonly url: string | undefined
  readonly isModule: boolean
}

/** Puts the URL of the worker's bundle in the place of each such `new URL`. */
export async function rewriteConstructions(
  { path, contents: code }: OnTransformArgs,
  build: PluginBuild,
): Promise<OnTransformResult> {
  const imports = new Imports(path, 'worker')
  const edits: Edit[] = []
  const report = { errors: [] as Message[], warnings: [] as Message[], watchDirs: [] as string[] }
  const place = (text: string): Message['location'] => locateText(rootOf(build), path, text)
  for (const { url, isModule, ...span } of findConstructions(code)) {
    const found = url === undefined ? undefined : await resolveWorker(url, path, build)
    if (found?.namespace === 'file')
      edits.push(replace(span, imports.add(found.path, isModule ? '?worker&url' : '?worker&classic')))
    else if (found?.external) edits.push(replace(span, JSON.stringify(found.path)))
    // A package may name a file that only its own build has, in code that never runs.
    else if (isInPackage(path)) continue
    else if (url === undefined) {
      const remedy =
        'Write its path as a string. If it is meant to be found at run time, put /* @vite-ignore */ before it.'
      report.warnings.push(problem('computed-worker', 'This worker cannot be bundled', place('Worker('), remedy))
    } else {
      const notes = found?.errors[0]?.notes ?? []
      report.errors.push(problem('unresolved-worker', `There is no file for the worker "${url}"`, place(url), ...notes))
      report.watchDirs.push(dirname(resolve(dirname(path), url)))
    }
  }
  if (edits.length === 0) return report
  edits.push(insert(code.length, `\n;${imports.print()}`))
  return { ...report, contents: applyEdits(code, edits), map: mapEdits(code, edits, path) }
}

function findConstructions(code: string): Construction[] {
  const found: Construction[] = []
  const textOf = ({ start, end }: Span): string => code.slice(start, end)
  visitScript(code, {
    NewExpression({ callee, arguments: [first, options], start }) {
      if (!/(^|\.)(Shared)?Worker$/.test(textOf(callee)) || first?.type !== 'NewExpression') return
      const [address, base] = first.arguments
      if (textOf(first.callee) !== 'URL' || !base || textOf(base) !== 'import.meta.url') return
      const url = stringOf(address)
      const isLeftAlone = /@vite-ignore|webpackIgnore:\s*true/.test(code.slice(start, first.end))
      if (isLeftAlone || /^([a-z][\w+.-]*:|\/\/)/i.test(url ?? '')) return
      found.push({ start: first.start, end: first.end, url, isModule: saysModule(options) })
    },
  })
  return found
}

/** What starts a classic worker can start a module worker too, so it is the choice when in doubt. */
function saysModule(options: Ast.Argument | undefined): boolean {
  return (
    options?.type === 'ObjectExpression' &&
    options.properties.some(
      each =>
        each.type === 'Property' && 'name' in each.key && each.key.name === 'type' && stringOf(each.value) === 'module',
    )
  )
}

/** As a URL, `a/b.js` is relative. If there is no such file, it may be a package's. */
async function resolveWorker(url: string, importer: string, build: PluginBuild): Promise<ResolveResult> {
  const options = { kind: 'import-statement', importer, namespace: 'file', resolveDir: dirname(importer) } as const
  const name = url.replace(/(?!^)[?#].*/s, '')
  const beside = /^[./]/.test(name) ? undefined : await build.resolve(`./${name}`, options)
  return beside?.path ? beside : build.resolve(name, options)
}
