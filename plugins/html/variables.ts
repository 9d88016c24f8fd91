import {
  applyEdits,
  closestWord,
  locate,
  problem,
  replace,
  type Edit,
  type NamedText,
  type Problems,
  type Span,
} from '../../bundler/public.ts'
import { escaperFor } from './contexts.ts'

/** `{ raw }` is markup, and goes into the page unescaped. */
export type HtmlValue = string | number | boolean | { raw: string }

/** A function gets the page's path from the root, and is called once each time that the page is read. */
export type HtmlVariable = HtmlValue | ((context: { page: string }) => HtmlValue | Promise<HtmlValue>)

export type Delimiters = readonly [open: string, close: string]

export interface VariableOptions {
  variables?: Readonly<Record<string, HtmlVariable>>
  /** Pairs that mark a variable, beside `%` and `%`. */
  delimiters?: readonly Delimiters[]
}

interface Use extends Span {
  readonly name: string
}

/** Replaces each `%NAME%` with its value, escaped for where it stands. */
export async function interpolate(page: NamedText, options: VariableOptions, problems: Problems): Promise<string> {
  const { variables = {}, delimiters = [] } = options
  const isKnown = (name: string): boolean => Object.hasOwn(variables, name) && variables[name] !== undefined
  const values = new Map<string, HtmlValue>()
  const edits: Edit[] = []
  let escape: ReturnType<typeof escaperFor> | undefined
  for (const use of findUses(page.text, delimiters, isKnown)) {
    const { name } = use
    if (!isKnown(name)) {
      const closest = closestWord(name, Object.keys(variables))
      const remedy = closest
        ? `Did you mean "${closest}"?`
        : 'Set it in "html.variables" of the config, or in ".env" with a public prefix such as "PUBLIC_".'
      const text = `"${name}" has no value, so it is left as it is`
      problems.warnings.push(problem('unknown-variable', text, locate(page, use), remedy))
      continue
    }
    const variable = variables[name]
    const value = values.get(name) ?? (typeof variable === 'function' ? await variable({ page: page.name }) : variable)
    values.set(name, value)
    const text = typeof value === 'object' ? value.raw : (escape ??= escaperFor(page.text))(String(value), use)
    if (text !== undefined) edits.push(replace(use, text))
    else {
      const remedy = 'If that is meant, give the value as { raw: "…" } in "html.variables".'
      const message = `The value of "${name}" would be markup or code here, not text`
      problems.errors.push(problem('unsafe-variable', message, locate(page, use), remedy))
    }
  }
  return applyEdits(page.text, edits)
}

function* findUses(
  html: string,
  delimiters: readonly Delimiters[],
  isKnown: (name: string) => boolean,
): Generator<Use> {
  const literal = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
  const pairs = [...delimiters, ['%', '%']].sort((a, b) => b[0].length - a[0].length)
  const pattern = new RegExp(
    pairs.map(([open, close]) => `${literal(open)}([A-Za-z_]\\w*)${literal(close)}`).join('|'),
    'g',
  )
  for (let match = pattern.exec(html); match; match = pattern.exec(html)) {
    const use = { name: match.slice(1).join(''), start: match.index, end: pattern.lastIndex }
    // The closing mark of an unknown name may open a known one, as in `%E2%NAME%`.
    if (!isKnown(use.name)) pattern.lastIndex--
    if (isKnown(use.name) || !isPercentEncoding(html, use)) yield use
  }
}

function isPercentEncoding(html: string, { start, end }: Span): boolean {
  return /^%[\da-f]{2}(%|\w*%[\da-f]{2})/i.test(html.slice(start, end + 2))
}
