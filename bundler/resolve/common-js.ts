import { dirname, resolve } from 'node:path'
import { readText } from './json-file.ts'

const MOST_HOPS = 2

/** Whether a CommonJS file's exports are an object of names, as an ES module's are, and not a function or a class. */
export function hasNamedExportsOnly(path: string, hops = 0): boolean {
  const text = readText(path) ?? readText(`${path}.js`) ?? readText(resolve(path, 'index.js'))
  if (text === undefined) return false
  const values = Array.from(text.matchAll(/\bmodule\.exports\s*=(?!=)\s*([^;\n]{0,200})/g), match => match[1])
  if (values.length === 0) return /\bexports\b/.test(text) && !/\.exports\s*=[^=]/.test(text)
  return values.every(value => {
    const [, passedOn] = /^require\(["'](\.[^"']*)["']\)\s*\}?\s*$/.exec(value) ?? []
    if (passedOn) return hops < MOST_HOPS && hasNamedExportsOnly(resolve(dirname(path), passedOn), hops + 1)
    return /^(__toCommonJS\(|\{)/.test(value) && text.includes('__esModule')
  })
}
