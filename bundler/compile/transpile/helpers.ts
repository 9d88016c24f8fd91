import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { OWN_PREFIX } from '../../records/record.ts'

/** The line that oxc writes for each helper that lowered code calls. */
const REQUEST = /^(?:import (\w+) from |var (\w+) = require\()"@oxc-project\/runtime\/helpers\/(\w+)"\)?;$/gm
const DEPENDENCY = /^import (\w+) from "\.\/(\w+)\.js";$/gm
const EXPORT = /^export \{ (\w+) as default \};?$/m

export const HELPER_PATH = 'helper/'

const sources = new Map<string, string>()

/** Helpers come from devsrv's own install: the user's project need not have them, or may have another version. */
function helperSource(name: string): string {
  let source = sources.get(name)
  if (source === undefined) {
    const home = dirname(createRequire(import.meta.url).resolve('@oxc-project/runtime/package.json'))
    sources.set(name, (source = readFileSync(join(home, 'src/helpers/esm', `${name}.js`), 'utf8')))
  }
  return source
}

/** The module that all the importers of a helper share. */
export function helperModule(name: string): string {
  return helperSource(name).replace(DEPENDENCY, `import $1 from "${OWN_PREFIX}${HELPER_PATH}$2";`)
}

/**
 * Gives lowered code its helpers: shared modules where `isBundled` code can import them, otherwise copies. Every
 * line keeps its number, so source maps stay right.
 */
export function provideHelpers(code: string, isBundled: boolean): string {
  if (!code.includes('@oxc-project/runtime/')) return code
  const requests = [...code.matchAll(REQUEST)]
  const locals = new Map(requests.map(([, imported, required, name]) => [name, imported ?? required]))
  const copied = new Set<string>()
  return code.replace(REQUEST, (_line, imported: string | undefined, _required, name: string) =>
    imported && isBundled
      ? `import ${imported} from "${OWN_PREFIX}${HELPER_PATH}${name}";`
      : copyOf(name, locals, copied),
  )
}

/** A helper and those that it uses, on one line, with names that no other code has. */
function copyOf(name: string, locals: ReadonlyMap<string, string>, copied: Set<string>): string {
  if (copied.has(name)) return ''
  copied.add(name)
  const source = helperSource(name)
  const localOf = (helper: string): string => locals.get(helper) ?? `_${helper}$helper`
  const dependencies = [...source.matchAll(DEPENDENCY)]
  const renames = new Map([
    ...[...source.matchAll(/^(?:function|var) (\w+)/gm)].map(([, inner]) => [inner, `${inner}$${name}`] as const),
    ...dependencies.map(([, inner, helper]) => [inner, localOf(helper)] as const),
    [EXPORT.exec(source)?.[1], localOf(name)],
  ])
  const body = source
    .replace(DEPENDENCY, '')
    .replace(EXPORT, '')
    .replace(/"(?:[^"\\\n]|\\.)*"|\/\*[^]*?\*\/|\/\/.*|\.?[\w$]+/g, token =>
      token[0] === '/' ? '' : (renames.get(token) ?? token),
    )
    .replace(/\s*\n\s*/g, ' ')
  return dependencies.map(([, , helper]) => copyOf(helper, locals, copied)).join('') + body
}
