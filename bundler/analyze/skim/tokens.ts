import type { Span } from '../../text/edits.ts'

/** Thrown wherever tokens alone do not settle a question. */
const DOUBT = Symbol('doubt')

export function doubt(): never {
  throw DOUBT
}

/** Gives nothing if the reading raises a doubt, or overflows the stack. */
export function unlessInDoubt<Result>(read: () => Result): Result | undefined {
  try {
    return read()
  } catch (error) {
    if (error === DOUBT || error instanceof RangeError) return undefined
    throw error
  }
}

export const WORD = 0
const MARK = 1
export const STRING = 2
/** A number, a regular expression, or the last part of a template. */
const LITERAL = 3
const TEMPLATE = 4
const TEMPLATE_HEAD = 5
const TEMPLATE_MIDDLE = 6

/** What `sign` gives for the kinds whose text does not matter. */
const SIGNS = ['', '', '"', '0', '`', '`{', '${']

// Each token is five numbers.
const [KIND, START, END, HOLDER, PARTNER, FIELDS] = [0, 1, 2, 3, 4, 5]

const WORD_CHARACTERS = new Uint8Array(128).map((_, code) => Number(/[\w$#]/.test(String.fromCharCode(code))))
const OPERATOR = /\.\.\.|\?\.(?!\d)|=>|\+\+|--|(?:[=!]=|\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^<>!=])=?|[.?~]/y
const STRING_LITERAL = /"[^"\\\n]*(?:\\[^][^"\\\n]*)*"|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'/y
const REGEX_LITERAL = /\/(?:[^/\\\n[]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y
const COMMENT = /\/\/.*|\/\*[^]*?\*\//y

const OPERATOR_WORDS = new Set(
  'await case const default delete do else extends in instanceof let new of return throw typeof var void yield'.split(
    ' ',
  ),
)
const CONTROL_WORDS = new Set(['if', 'while', 'for', 'with', 'switch'])

/** One script is skimmed at a time, so all but the very large share one table. */
const SHARED_TABLE = new Int32Array(FIELDS * 4096)

/** A script's tokens, by index, with their brackets matched. An index past either end is an empty token. */
export class Tokens {
  readonly code: string
  readonly comments: Span[] = []
  count = 0
  #table = SHARED_TABLE
  #open = -1

  constructor(code: string) {
    this.code = code
    for (let at = 0; at < code.length;) {
      const character = code.charCodeAt(at)
      if (character <= 32) at++
      else if (WORD_CHARACTERS[character]) {
        const start = at
        const isNumber = character >= 48 && character <= 57
        while (++at < code.length && (WORD_CHARACTERS[code.charCodeAt(at)] || (isNumber && code[at] === '.')));
        this.#add(isNumber ? LITERAL : WORD, start, at)
      } else at = this.#readMark(at)
    }
    if (this.#open >= 0) doubt()
  }

  kind(index: number): number {
    return index >= 0 && index < this.count ? this.#table[index * FIELDS + KIND] : -1
  }

  start(index: number): number {
    return this.#table[index * FIELDS + START]
  }

  end(index: number): number {
    return this.#table[index * FIELDS + END]
  }

  span(first: number, last = first): Span {
    return { start: this.start(first), end: this.end(last) }
  }

  /** The opening bracket around the token, or -1 at the top. */
  holder(index: number): number {
    return this.#table[index * FIELDS + HOLDER]
  }

  /** The other bracket of a pair. Any other token is its own partner. */
  partner(index: number): number {
    return this.#table[index * FIELDS + PARTNER]
  }

  /** The text of a word or a mark; for other tokens, a stand-in for their kind. */
  sign(index: number): string {
    const kind = this.kind(index)
    return kind === WORD || kind === MARK ? this.code.slice(this.start(index), this.end(index)) : (SIGNS[kind] ?? '')
  }

  /** Like `sign`, but a property is never taken for a keyword. */
  keyword(index: number): string {
    return this.kind(index) === WORD && this.isProperty(index) ? 'property' : this.sign(index)
  }

  isProperty(index: number): boolean {
    const before = this.sign(index - 1)
    return before === '.' || before === '?.'
  }

  stringValue(index: number): string {
    const value = this.code.slice(this.start(index) + 1, this.end(index) - 1)
    return this.kind(index) === STRING && !value.includes('\\') ? value : doubt()
  }

  startsLine(index: number): boolean {
    return index > 0 && index < this.count && /[\n\r]/.test(this.code.slice(this.end(index - 1), this.start(index)))
  }

  /** For `(`: whether it belongs to `if`, a loop or `switch`. */
  opensCondition(open: number): boolean {
    const before = this.keyword(open - 1)
    return CONTROL_WORDS.has(before) || (before === 'await' && this.sign(open - 2) === 'for')
  }

  /** Whether an expression could end with the token. */
  endsOperand(index: number): boolean {
    const kind = this.kind(index)
    if (kind === WORD) return !OPERATOR_WORDS.has(this.keyword(index))
    if (kind !== MARK) return kind >= STRING && kind <= TEMPLATE
    const sign = this.sign(index)
    if (sign === '++' || sign === '--') doubt()
    return sign === ')' ? !this.opensCondition(this.partner(index)) : sign === ']' || sign === '}'
  }

  #readMark(at: number): number {
    const { code } = this
    switch (code[at]) {
      case '(':
      case '[':
      case '{':
        return this.#addOpener(MARK, at, at + 1)
      case ')':
      case ']':
      case '}':
        return this.#close(at)
      case ',':
      case ';':
      case ':':
        return this.#add(MARK, at, at + 1)
      case '"':
      case "'":
        return this.#add(STRING, at, this.#match(STRING_LITERAL, at))
      case '`':
        return this.#readTemplate(at, TEMPLATE, TEMPLATE_HEAD)
      case '/':
        if (code[at + 1] === '/' || code[at + 1] === '*') return this.#readComment(at)
        if (/^(\}|of)$/.test(this.keyword(this.count - 1))) doubt()
        if (!this.endsOperand(this.count - 1)) return this.#add(LITERAL, at, this.#match(REGEX_LITERAL, at))
    }
    return this.#add(MARK, at, this.#match(OPERATOR, at))
  }

  #readComment(start: number): number {
    const end = this.#match(COMMENT, start)
    this.comments.push({ start, end })
    return end
  }

  #close(at: number): number {
    const open = this.#open
    const isInTemplate = this.kind(open) >= TEMPLATE_HEAD
    if (open < 0 || this.code[at] !== (isInTemplate ? '}' : ')]}'['([{'.indexOf(this.code[this.start(open)])])) doubt()
    this.#open = this.holder(open)
    this.#add(MARK, at, at + 1)
    this.#table[open * FIELDS + PARTNER] = this.count - 1
    this.#table[(this.count - 1) * FIELDS + PARTNER] = open
    return isInTemplate ? this.#readTemplate(at, LITERAL, TEMPLATE_MIDDLE) : at + 1
  }

  #readTemplate(at: number, kindIfLast: number, kindIfOpen: number): number {
    const end = this.#match(TEMPLATE_TEXT, at + 1)
    return this.code[end - 1] === '`' ? this.#add(kindIfLast, at, end) : this.#addOpener(kindIfOpen, at, end)
  }

  #match(pattern: RegExp, at: number): number {
    pattern.lastIndex = at
    return pattern.test(this.code) ? pattern.lastIndex : doubt()
  }

  #addOpener(kind: number, start: number, end: number): number {
    this.#add(kind, start, end)
    this.#open = this.count - 1
    return end
  }

  #add(kind: number, start: number, end: number): number {
    const at = this.count * FIELDS
    if (at === this.#table.length) {
      const larger = new Int32Array(Math.max(at * 2, Math.ceil(this.code.length / 6) * FIELDS))
      larger.set(this.#table)
      this.#table = larger
    }
    const table = this.#table
    table[at + KIND] = kind
    table[at + START] = start
    table[at + END] = end
    table[at + HOLDER] = this.#open
    table[at + PARTNER] = this.count++
    return end
  }
}

/** Whether a script splits into tokens beyond doubt. One that has a decorator never does: `@` is no token here. */
export const hasPlainTokens = (code: string): boolean => unlessInDoubt(() => new Tokens(code)) !== undefined
