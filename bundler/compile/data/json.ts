import type { Message } from '../../messages/message.ts'
import { jsonFault } from '../../resolve/json-file.ts'
import { isBindingName } from '../../text/identifiers.ts'

/** From this length on, engines read a value faster through `JSON.parse`, and so does the bundler. */
const LARGE = 10_000
/** The minifier takes quadratic time over an object of more variables than this. */
const MANY_KEYS = 5000
/** As variables, these would hide the globals that the module and its wrapper use. */
const NEEDED_GLOBALS = /^(JSON|module|exports|require|undefined|NaN|Infinity)$/
/** `JSON.stringify` changes -0 and numbers that overflow. */
const HAS_ODD_NUMBER = /-0(?![.\d]*[1-9])|\de\+?\d{3}/i

export interface JsonOptions {
  /** Top-level keys become exports of their own, so that unused ones can be shaken out. */
  readonly namedExports: boolean
}

export function jsonModule(
  name: string,
  text: string,
  { namedExports }: JsonOptions,
  errors: Message[],
): string | undefined {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    errors.push(jsonFault(name, text))
    return undefined
  }
  const spell = HAS_ODD_NUMBER.test(text) ? stringifyExactly : JSON.stringify
  if (!namedExports || !isObject(value)) return `export default ${expressionOf(spell(value))};\n`

  const declarations: string[] = []
  const isHuge = Object.keys(value).length > MANY_KEYS
  const members = Object.entries(value).map(([key, member], index) => {
    const quoted = JSON.stringify(key)
    const isShared = isHuge && typeof member === 'object' && member !== null
    const expression = isShared ? `/* @__PURE__ */ (() => key$all[${quoted}])()` : expressionOf(spell(member))
    const property = key === '__proto__' ? `[${quoted}]` : quoted
    if (isBindingName(key) && !NEEDED_GLOBALS.test(key) && !key.startsWith('key$')) {
      declarations.push(`export var ${key} = ${expression};\n`)
      return key === '__proto__' ? `${property}: ${key}` : key
    }
    if (key === 'default' || /\p{Surrogate}/u.test(key)) return `${property}: ${expression}`
    declarations.push(`var key$${index} = ${expression};\nexport { key$${index} as ${quoted} };\n`)
    return `${property}: key$${index}`
  })
  if (isHuge) return `var key$all = ${expressionOf(spell(value))};\n${declarations.join('')}export default key$all;\n`
  return `${declarations.join('')}export default { ${members.join(', ')} };\n`
}

const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** In a literal, the key `__proto__` would set the prototype. */
function expressionOf(json: string): string {
  const isLiteral = json[0] === '"' || (json.length < LARGE && !json.includes('"__proto__":'))
  return isLiteral ? json : `/* @__PURE__ */ JSON.parse('${json.replace(/['\\]/g, '\\$&')}')`
}

function stringifyExactly(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(stringifyExactly).join(',')}]`
  if (isObject(value)) {
    return `{${Object.entries(value)
      .map(([key, member]) => `${JSON.stringify(key)}:${stringifyExactly(member)}`)
      .join(',')}}`
  }
  if (Object.is(value, -0)) return '-0'
  return typeof value === 'number' ? String(value).replace('Infinity', '1e999') : JSON.stringify(value)
}
