// What takes the place of a module that cannot be found, under `lenientImports`.
import { isBuiltin } from 'node:module'

/** A `fatal` stand-in throws when it runs. A `lazy` one can be imported and taken apart, and throws when it is used. */
export type StandIn = 'fatal' | 'lazy'

export const STAND_IN_PATH = 'missing/'

export const standInPath = (form: StandIn, specifier: string): string => `${STAND_IN_PATH}${form}/${specifier}`

export function standInModule(path: string): string {
  const [, form, ...rest] = path.split('/')
  const specifier = rest.join('/')
  const text = isBuiltin(specifier)
    ? `"${specifier}" is built into Node and missing from browsers`
    : `Cannot find module "${specifier}": it was missing when the app was built`
  const fail = `function fail() { throw Object.assign(new Error(${JSON.stringify(text)}), { code: "MODULE_NOT_FOUND" }) }\n`
  if (form === 'fatal') return `${fail}module.exports = fail()\n`
  // Names come from the prototype, which is all that an import of CommonJS keeps of names that cannot be listed.
  return `${fail}module.exports = Object.setPrototypeOf(fail, new Proxy({}, {
  get: function (target, name) { return name === "__esModule" || name === "then" ? undefined : fail }
}))\n`
}
