import { dirname } from 'node:path'
import {
  isFailure,
  orderEdits,
  type Message,
  type ResolveResult,
  projectPath,
  scanStyle,
  type Edit,
  type OnTransformArgs,
  type OnTransformResult,
  type PluginBuild,
} from '../../bundler/public.ts'
import { rootOf } from '../project-tools.ts'
import { Imports } from './imports.ts'

/**
 * Turns a stylesheet into a script that exports its text. What it imports and points to become imports of that
 * script, so they are watched, hashed and updated like any other.
 */
export async function inlineStyle(args: OnTransformArgs, build: PluginBuild): Promise<OnTransformResult | undefined> {
  const { path, contents, loader } = args
  if (!loader?.endsWith('css')) return undefined
  const { target, cssTarget, supported, minify, minifyWhitespace, minifySyntax, minifyIdentifiers, charset } =
    build.initialOptions
  const options = { target, cssTarget, supported, minify, minifyWhitespace, minifySyntax, minifyIdentifiers, charset }
  const sourcefile = projectPath(rootOf(build), path)
  const { code, warnings, errors } = await build.esbuild
    .transform(contents, { ...options, loader, sourcefile, logLevel: 'silent' })
    .then(result => ({ ...result, errors: [] as Message[] }))
    .catch((error: unknown) => (isFailure(error) ? { ...error, code: '' } : Promise.reject(error)))

  const imports = new Imports(path)
  const resolveFile = async (url: string, kind: 'url-token' | 'import-rule'): Promise<ResolveResult> => {
    const found = await build.resolve(url, { kind, importer: path, namespace: 'file', resolveDir: dirname(path) })
    ;(kind === 'url-token' ? warnings : errors).push(...found.errors)
    return found.path ? found : { ...found, path: url }
  }
  const scanned = scanStyle(code)
  const expressions: Edit[] = []
  // Assets are imported first: in a cycle, another sheet may ask for this one's text before it has run.
  for (const written of scanned.urls) {
    const found = await resolveFile(written.url, 'url-token')
    const url = found.namespace === 'file' ? imports.add(found.path, found.suffix) : JSON.stringify(found.path)
    if (found.path !== written.url) expressions.push({ ...written, text: `"url(" + JSON.stringify(${url}) + ")"` })
  }
  for (const rule of scanned.imports) {
    const found = await resolveFile(rule.target.url, 'import-rule')
    if (found.namespace !== 'file') continue
    const opening = JSON.stringify(rule.preludes.map(prelude => `${prelude}{`).join(''))
    const call = `${imports.add(found.path, '?inline', '__print')}([...above, __print])`
    expressions.push({ ...rule, text: `${opening} + ${call} + "${'}'.repeat(rule.preludes.length)}"` })
  }
  const text = concatenate(code, expressions)
  const print = `export function __print(above) { return above.includes(__print) ? "" : ${text} }`
  return {
    contents: `${imports.print()}${print}\nexport default /* @__PURE__ */ __print([])\n`,
    loader: 'js',
    warnings,
    errors,
  }
}

/** An expression for `text`, with each span replaced by the value of its expression. */
function concatenate(text: string, expressions: readonly Edit[]): string {
  const terms: string[] = []
  let at = 0
  for (const expression of orderEdits(expressions)) {
    terms.push(JSON.stringify(text.slice(at, expression.start)), expression.text)
    at = expression.end
  }
  return [...terms, JSON.stringify(text.slice(at))].join(' + ')
}
