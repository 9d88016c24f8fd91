// The `filter` of a hook, and the `include` and `exclude` of an option.
import { patternOfGlob, type Untyped } from '../../bundler/public.ts'

type Pattern = string | RegExp
export type Patterns =
  | Pattern
  | Pattern[]
  | { include?: Pattern | Pattern[]; exclude?: Pattern | Pattern[] }
  | undefined

type Test = (text: string) => boolean

function listsOf(given: Patterns): { include: Pattern[]; exclude: Pattern[] } {
  const isBare = typeof given === 'string' || given instanceof RegExp || Array.isArray(given)
  const { include, exclude } = isBare ? { include: given, exclude: undefined } : (given ?? {})
  return { include: [include ?? []].flat(), exclude: [exclude ?? []].flat() }
}

function testOf(given: Patterns, fromString: (text: string) => Test): Test {
  const compile = (pattern: Pattern): Test =>
    typeof pattern === 'string' ? fromString(pattern) : text => text.search(pattern) >= 0
  const lists = listsOf(given)
  const [include, exclude] = [lists.include.map(compile), lists.exclude.map(compile)]
  return text => !exclude.some(test => test(text)) && (include.length === 0 || include.some(test => test(text)))
}

/** A string is a glob. */
export const idTest = (given: Patterns, root: string): Test =>
  testOf(given, glob => {
    const pattern = patternOfGlob(glob, root)
    return id => pattern.test(id)
  })

export const codeTest = (given: Patterns): Test => testOf(given, part => code => code.includes(part))

/** One pattern that code must match for `codeTest` to pass, if that can be said. */
export function codePattern(given: Patterns): RegExp | undefined {
  const { include } = listsOf(given)
  if (include.length === 0 || include.some(each => each instanceof RegExp && /[^gd]/.test(each.flags)))
    return include.length === 1 ? (include[0] as RegExp) : undefined
  return new RegExp(
    include.map(each => (typeof each === 'string' ? each.replace(/[^\w\s]/g, '\\$&') : each.source)).join('|'),
  )
}

export function typeTest(given: Untyped): (moduleType: string) => boolean {
  const types: string[] | undefined = Array.isArray(given) ? given : given?.include
  return type => !types?.length || types.includes(type)
}
