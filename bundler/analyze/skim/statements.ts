import { replace, type Span } from '../../text/edits.ts'
import { emptySyntax, withImportsExported, type ModuleSyntax } from '../module-syntax.ts'
import { DEFAULT_LOCAL, type LocalExport } from '../../records/script.ts'
import { lexDeclaredExports } from './lexer.ts'
import { doubt, STRING, WORD, type Tokens } from './tokens.ts'

export interface SkimmedSyntax {
  readonly syntax: ModuleSyntax
  /** From the first token of each run of module syntax to its last. Names in there are not uses. */
  readonly skips: ReadonlyMap<number, number>
}

/** Reads the `import` and `export` statements, to the same result as `readModuleSyntax`. */
export function skimModuleSyntax(tokens: Tokens): SkimmedSyntax {
  const reader = new StatementReader(tokens)
  for (let at = 0; at < tokens.count; at = Math.max(at, tokens.partner(at)) + 1) {
    if (tokens.end(at) - tokens.start(at) !== 6) continue
    const word = tokens.keyword(at)
    if (word === 'export') at = reader.readExport(at)
    else if (word === 'import' && !/^[(.]$/.test(tokens.sign(at + 1))) at = reader.readImport(at)
  }
  return { syntax: withImportsExported(reader.syntax), skips: reader.skips }
}

/** Each method takes the index of a statement's first token, and gives that of the last one that it has read. */
class StatementReader {
  readonly syntax = emptySyntax()
  readonly skips = new Map<number, number>()
  readonly #tokens: Tokens
  #lastRemoved = -1
  #lexed: ReturnType<typeof lexDeclaredExports> | undefined

  constructor(tokens: Tokens) {
    this.#tokens = tokens
  }

  readImport(first: number): number {
    const tokens = this.#tokens
    const importIndex = this.syntax.imports.length
    const bind = (local: number, imported: string | null, named = local): void =>
      void this.syntax.importBindings.push({ local: this.#name(local), importIndex, imported, ...tokens.span(named) })
    this.syntax.hasImports = true
    let at = first + 1
    if (tokens.kind(at) === STRING) return this.#remove(first, this.#addImport(at))
    if (tokens.kind(at) === WORD) {
      bind(at, 'default')
      at += tokens.sign(at + 1) === ',' ? 2 : 1
    }
    if (tokens.sign(at) === '*') {
      bind(at + 2, null)
      at += 3
    } else if (tokens.sign(at) === '{') {
      for (const [imported, local] of this.#pairs(at)) bind(local, this.#name(imported), imported)
      at = tokens.partner(at) + 1
    }
    return this.#remove(first, this.#addSource(at))
  }

  readExport(first: number): number {
    const tokens = this.#tokens
    const { syntax } = this
    const importIndex = syntax.imports.length
    const next = first + 1
    syntax.hasExports = true
    switch (tokens.sign(next)) {
      case 'default':
        return this.#readDefault(first)
      case '*':
        if (tokens.sign(next + 1) !== 'as') {
          syntax.starExports.push(importIndex)
          return this.#remove(first, this.#addSource(next + 1))
        }
        syntax.reexports.push({ name: this.#name(next + 2), importIndex, imported: null, ...tokens.span(next + 2) })
        return this.#remove(first, this.#addSource(next + 3))
      case '{': {
        const close = tokens.partner(next)
        const hasSource = tokens.sign(close + 1) === 'from'
        for (const [local, exported] of this.#pairs(next)) {
          const name = this.#name(exported)
          if (hasSource)
            syntax.reexports.push({ name, importIndex, imported: this.#name(local), ...tokens.span(local) })
          else syntax.localExports.push({ name, local: this.#name(local), ...tokens.span(exported) })
        }
        return this.#remove(first, hasSource ? this.#addSource(close + 1) : close)
      }
    }
    this.#dropKeywords(tokens.span(first))
    const declared = /^(var|let|const)$/.test(tokens.sign(next))
      ? this.#variables(first)
      : [this.#exportOf(this.#nameAfter(next) ?? doubt())]
    for (const entry of declared) syntax.localExports.push(entry)
    return first
  }

  #readDefault(first: number): number {
    const keywords = this.#tokens.span(first, first + 1)
    const name = this.#nameAfter(first + 2)
    if (name === undefined) {
      if (!this.#endsAtSemicolon(first + 2)) doubt()
      this.syntax.anonymousDefault = { form: 'expression', span: keywords }
    } else this.#dropKeywords(keywords)
    this.syntax.localExports.push({
      name: 'default',
      local: name === undefined ? DEFAULT_LOCAL : this.#name(name),
      ...keywords,
    })
    return first
  }

  /** The name of the function or class that is declared here, if one is. */
  #nameAfter(first: number): number | undefined {
    const tokens = this.#tokens
    let at = tokens.sign(first) === 'async' && !tokens.startsLine(first + 1) ? first + 1 : first
    if (!/^(function|class)$/.test(tokens.sign(at))) return undefined
    at += tokens.sign(at + 1) === '*' ? 2 : 1
    return tokens.kind(at) === WORD && tokens.sign(at) !== 'extends' ? at : doubt()
  }

  #exportOf(index: number): LocalExport {
    const name = this.#name(index)
    return { name, local: name, ...this.#tokens.span(index) }
  }

  /** Anything but `export const name = value;` is the lexer's to read. */
  #variables(first: number): readonly LocalExport[] {
    const tokens = this.#tokens
    if (tokens.kind(first + 2) === WORD && this.#endsAtSemicolon(first + 2)) return [this.#exportOf(first + 2)]
    const declared = (this.#lexed ??= lexDeclaredExports(tokens.code)).get(tokens.start(first)) ?? doubt()
    // It does not see that a statement can end with these.
    return /\+\+|--/.test(tokens.code.slice(declared[0].end, declared.at(-1)?.start)) ? doubt() : declared
  }

  /** Whether one expression or declarator surely runs from here to a semicolon. */
  #endsAtSemicolon(first: number): boolean {
    const tokens = this.#tokens
    for (let at = first; tokens.sign(at) !== ';'; at = tokens.partner(at) + 1) {
      const sign = tokens.sign(at)
      const mayHaveEnded =
        at > first && tokens.startsLine(at) && tokens.endsOperand(at - 1) && !/^([.?:+]|&&|\|\|)$/.test(sign)
      if (at >= tokens.count || sign === ',' || mayHaveEnded) return false
    }
    return true
  }

  /** The two names of each `a as b`, or the one name twice. */
  #pairs(open: number): [number, number][] {
    const pairs: [number, number][] = []
    for (let at = open + 1; at < this.#tokens.partner(open); at += 2) {
      const left = at
      if (this.#tokens.sign(at + 1) === 'as') at += 2
      if (!/^[,}]$/.test(this.#tokens.sign(at + 1))) doubt()
      pairs.push([left, at])
    }
    return pairs
  }

  #name(index: number): string {
    return this.#tokens.kind(index) === WORD ? this.#tokens.sign(index) : doubt()
  }

  #addSource(from: number): number {
    return this.#tokens.sign(from) === 'from' ? this.#addImport(from + 1) : doubt()
  }

  #addImport(at: number): number {
    if (/^(with|assert)$/.test(this.#tokens.sign(at + 1))) doubt()
    this.syntax.imports.push({
      specifier: this.#tokens.stringValue(at),
      kind: 'import-statement',
      ...this.#tokens.span(at),
    })
    return at
  }

  #dropKeywords({ start, end }: Span): void {
    this.syntax.syntaxEdits.push({ start, end: end + Number(this.#tokens.code[end] === ' '), text: '' })
  }

  #remove(first: number, lastRead: number): number {
    const tokens = this.#tokens
    const last = tokens.sign(lastRead + 1) === ';' ? lastRead + 1 : lastRead
    const isClosed = first - 1 === this.#lastRemoved || tokens.sign(first - 1) === ';'
    this.syntax.syntaxEdits.push(replace(tokens.span(first, last), isClosed ? '' : ';'))
    this.skips.set(first, last)
    return (this.#lastRemoved = last)
  }
}
