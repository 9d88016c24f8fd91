import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { OWN_PREFIX } from '../../records/record.ts'

/** The line that oxc writes for each helper that lowered code calls. */
const REQUEST = /^(?:import (\w+) from |var (\w+) = require\()"@oxc-project\/runtime\/helpers\/(\w+)"\)?;$/gm
const DEPENDENCY = /^import (\w+) from "\.\/(\w+)\.js";$/gm
const EXPORT = /^export \{ (\w+) as default \};?$/m

export const HELPER_PATH = 'helper/'

/** The library's own lets an error of the inner iterator go astray, and trusts what that returns. */
const DELEGATE = `import OverloadYield from "./OverloadYield.js";
function _asyncGeneratorDelegate(inner) {
  var isAwaiting = false, outer = {};
  outer[Symbol.iterator] = function () { return outer; };
  ["next", "throw", "return"].forEach(function (name) {
    outer[name] = function (value) {
      if (isAwaiting) {
        isAwaiting = false;
        if (name === "throw") throw value;
        return value;
      }
      var method = inner[name];
      if (method == null && name === "return") return { done: true, value: value };
      isAwaiting = true;
      var result = new Promise(function (resolve) {
        resolve(method == null && name === "throw" ? inner.return && inner.return() : method.call(inner, value));
      }).then(function (step) {
        if (method == null) throw new TypeError("The iterator does not provide a throw method");
        if (Object(step) !== step) throw new TypeError("Iterator result " + step + " is not an object");
        return { done: step.done, value: step.value };
      });
      return { done: false, value: new OverloadYield(result, 1) };
    };
  });
  return outer;
}
export { _asyncGeneratorDelegate as default };`

/** These pass on a function's `this`, which sloppy code would box. */
const PASSES_THIS = /(?<=^function _(asyncToGenerator|wrapAsyncGenerator)\(\w+\) \{)/m

const sources = new Map([['asyncGeneratorDelegate', DELEGATE]])

/** Helpers come from devsrv's own install: the user's project need not have them, or may have another version. */
function helperSource(name: string): string {
  let source = sources.get(name)
  if (source === undefined) {
    const home = dirname(createRequire(import.meta.url).resolve('@oxc-project/runtime/package.json'))
    source = readFileSync(join(home, 'src/helpers/esm', `${name}.js`), 'utf8').replace(PASSES_THIS, ' "use strict";')
    sources.set(name, source)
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
