import { problem, type Message } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Settings } from '../options/settings.ts'
import { isIdentifierName } from '../text/identifiers.ts'
import { FEATURES } from '../options/target.ts'

const ENGINES = ['chrome', 'deno', 'edge', 'firefox', 'hermes', 'ie', 'ios', 'node', 'opera', 'rhino', 'safari']
const TARGET = new RegExp(`^(es(5|6|next|201[5-9]|202[0-6])|(${ENGINES.join('|')})\\d+(\\.\\d+){0,2})$`)
const STYLE_FEATURES = (
  'color-functions gradient-double-position gradient-interpolation gradient-midpoints hex-rgba hwb inline-style ' +
  'inset-property is-pseudo-class media-range modern-rgb-hsl nesting rebecca-purple'
).split(' ')

const NAME = String.raw`[\p{ID_Start}$_][\p{ID_Continue}$]*`
const NAME_CHAIN = new RegExp(String.raw`^${NAME}(\.${NAME}|\[("([^"\\]|\\.)*"|'[^']*')\])*$`, 'u')

/** Finds what is wrong with the options that say how scripts are compiled. */
export function checkCompileOptions(settings: Settings): Message[] {
  return [...findFaults(settings)].map(([text, ...notes]) => problem('invalid-option', text, null, ...notes))
}

function* findFaults(settings: Settings): Iterable<string[]> {
  const { target, supported = {}, define, jsxFactory, alias = {}, mangleCache = {} } = settings
  for (const name of target.filter(name => !TARGET.test(name))) {
    yield [
      `"${name}" is not a target`,
      `Give an edition such as "es2020", or a version of one of ${ENGINES.join(', ')}.`,
    ]
  }
  const features = [...FEATURES, ...STYLE_FEATURES]
  for (const name of Object.keys(supported).filter(name => !features.includes(name))) {
    yield [`"${name}" is not a feature that "supported" knows`, ...didYouMean(name, features)]
  }
  for (const [key, value] of Object.entries(define)) {
    if (!NAME_CHAIN.test(key))
      yield [`"${key}" cannot be defined`, 'A key of "define" is a name, or names joined by dots.']
    if (isDefinable(value.trim())) continue
    yield [
      `The definition of "${key}" is neither JSON nor a name: ${value}`,
      `For a string, write ${JSON.stringify(JSON.stringify(value))}.`,
    ]
  }
  if (jsxFactory && !NAME_CHAIN.test(jsxFactory)) yield [`The JSX factory "${jsxFactory}" is not a name`]
  for (const name of [settings.globalName || [], settings.pure ?? []].flat().filter(name => !NAME_CHAIN.test(name)))
    yield [`"${name}" cannot name a global`, 'Write a name, or names joined as in a.b["c-d"].']
  for (const [name, replacement] of Object.entries(alias)) {
    if (/^([./]|$)|\\|\/\.{0,2}(\/|$)/.test(name))
      yield [`"${name}" cannot have an alias`, 'Only the name of a package can.']
    if (!replacement) yield [`The alias of "${name}" is empty`]
  }
  for (const [name, short] of Object.entries(mangleCache)) {
    if (short !== false && !isIdentifierName(short))
      yield [`"mangleCache" gives "${name}" the name "${short}", which cannot follow a dot`]
  }
}

export const isDefineKey = (key: string): boolean => NAME_CHAIN.test(key)

export function isDefinable(value: string): boolean {
  if (NAME_CHAIN.test(value) || /^'[^'\\]*'$/.test(value)) return true
  try {
    JSON.parse(value.replace(/(?<=\d)n\b/g, ''))
    return true
  } catch {
    return false
  }
}

export function suspiciousDefines({ define }: Settings): Message[] {
  const value = define['process.env.NODE_ENV']
  if (!value || !isIdentifierName(value) || /^(undefined|null|true|false)$/.test(value)) return []
  const text = `"process.env.NODE_ENV" is defined as the variable ${value}, not as a string`
  return [problem('suspicious-define', text, null, `Put it in quotes: '"${value}"'.`)]
}
