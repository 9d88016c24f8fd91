// Building syntax trees is most of what a first scan costs, and the hot linker needs little of them. This reads that
// little from tokens. It never guesses: for a script that raises any doubt it gives nothing, and the tree decides.
// Otherwise it gives exactly what the tree would, which a test checks on installed packages and on random programs.
import type { Module } from '../../records/module.ts'
import type { ImportRecord } from '../../records/record.ts'
import type { ImportCall, Script } from '../../records/script.ts'
import type { VariableUse } from '../../records/uses.ts'
import { replace, type Edit, type Span } from '../../text/edits.ts'
import type { Defines } from '../defines.ts'
import type { ModuleSyntax } from '../module-syntax.ts'
import { isInFunction, roleAt, startsStatement } from './context.ts'
import { isRuledOut } from './guards.ts'
import { lexBarrel } from './lexer.ts'
import { skimModuleSyntax } from './statements.ts'
import { doubt, STRING, Tokens, unlessInDoubt, WORD } from './tokens.ts'
import { countUses } from '../module-syntax.ts'

export interface Skimmed {
  readonly script: Script
  readonly imports: readonly ImportRecord[]
}

const WATCHED_WORDS = ['import', 'await', 'require', 'module', 'exports']

/** It does not check the syntax. */
export function skim(code: string, defines: Defines, moduleType: Module['moduleType']): Skimmed | undefined {
  return unlessInDoubt(() => {
    const barrel = lexBarrel(code)
    return barrel && !code.startsWith('#!')
      ? withNoUses(code, barrel)
      : skimTokens(new Tokens(code), defines, moduleType)
  })
}

/** It may raise a doubt. */
export function skimTokens(tokens: Tokens, defines: Defines, moduleType: Module['moduleType']): Skimmed {
  if (tokens.code.startsWith('#!') || defines.members.has('this')) doubt()
  return new Skimmer(tokens, defines).read(moduleType)
}

function withNoUses(code: string, syntax: ModuleSyntax): Skimmed {
  const { imports, hasImports: _hasImports, hasExports: _hasExports, ...bindings } = syntax
  const script: Script = {
    code,
    format: 'esm',
    defineEdits: [],
    ...bindings,
    importCalls: [],
    requireUses: [],
    acceptsItself: false,
    importUses: [],
    importUseCounts: countUses(syntax.importBindings, []),
    importMetas: [],
    topLevelAwait: undefined,
    outline: undefined,
  }
  return { script, imports }
}

class Skimmer {
  readonly #tokens: Tokens
  readonly #defines: Defines
  readonly #defineEdits: Edit[] = []
  readonly #defined = new Map<number, { last: number; value: unknown }>()
  readonly #importMetas: Span[] = []
  /** The first token of each `require("…")` and `import("…")`. */
  readonly #calls: number[] = []
  #acceptsItself = false
  #usesExports = false

  constructor(tokens: Tokens, defines: Defines) {
    this.#tokens = tokens
    this.#defines = defines
  }

  read(moduleType: Module['moduleType']): Skimmed {
    const tokens = this.#tokens
    const { syntax, skips } = skimModuleSyntax(tokens)
    const { imports, hasImports, hasExports, ...bindings } = syntax
    const imported = new Set(syntax.importBindings.map(binding => binding.local))
    const importUses: VariableUse[] = []
    for (const at of findWords(tokens, [...imported, ...WATCHED_WORDS, ...this.#defines.members.keys()], skips)) {
      const name = tokens.sign(at)
      if (!imported.has(name)) this.#readWord(at, name)
      else {
        const role = roleAt(tokens, at)
        if (role) importUses.push({ name, start: tokens.start(at), end: tokens.end(at), role })
      }
    }
    const script: Script = {
      code: tokens.code,
      format: hasExports || moduleType === 'module' ? 'esm' : this.#formatWithoutExports(hasImports, moduleType),
      defineEdits: this.#defineEdits,
      ...bindings,
      importCalls: this.#calls.map(call => this.#readCall(call, imports)),
      requireUses: [],
      acceptsItself: this.#acceptsItself,
      importUses,
      importUseCounts: countUses(syntax.importBindings, importUses),
      importMetas: this.#importMetas,
      topLevelAwait: undefined,
      outline: undefined,
    }
    return { script, imports }
  }

  #formatWithoutExports(hasImports: boolean, moduleType: Module['moduleType']): Script['format'] {
    if (this.#usesExports) return 'cjs'
    // These count only at the top level.
    if (/return|this|eval/.test(this.#tokens.code)) doubt()
    return hasImports || this.#importMetas.length > 0 ? 'esm' : moduleType === 'commonjs' ? 'cjs' : 'none'
  }

  #readWord(at: number, word: string): void {
    const tokens = this.#tokens
    if (tokens.isProperty(at)) return
    if (word === 'await') return void (isInFunction(tokens, at) || doubt())
    if (word === 'import' && tokens.sign(at + 1) === '.') return this.#readImportMeta(at)
    if (!roleAt(tokens, at) || this.#applyDefine(at, at, word)) return
    if (word === 'require' || word === 'import') this.#calls.push(at)
    this.#usesExports ||= word === 'module' || word === 'exports'
  }

  #readImportMeta(first: number): void {
    const tokens = this.#tokens
    const last = first + 2
    if (tokens.sign(last) !== 'meta') doubt()
    if (this.#applyDefine(first, last, 'import.meta')) return
    this.#importMetas.push(tokens.span(first, last))
    const method = this.#memberAfter(last) === 'hot' && this.#memberAfter(last + 2)
    // The names of `acceptExports` and the dependencies of `accept` are left for the tree to record.
    if (method === 'acceptExports') doubt()
    if (method !== 'accept') return
    this.#acceptsItself = tokens.sign(last + 5) === '(' && !/^["`[(]/.test(tokens.sign(last + 6)) ? true : doubt()
  }

  /** Gives whether a key of `define` matches. Only strings, booleans and null are put in here. */
  #applyDefine(first: number, nameEnd: number, name: string): boolean {
    const tokens = this.#tokens
    let match
    for (let at = this.#defines.members.get(name), last = nameEnd; at; last += 2) {
      if (at.replacement) match = { last, ...at.replacement }
      at = at.members.size > 0 ? at.members.get(this.#memberAfter(last) ?? '') : undefined
    }
    if (!match) return false
    const { last, text, constant } = match
    const mayStartStatement = startsStatement(tokens, first) || /^(\)|else|do)$/.test(tokens.sign(first - 1))
    const mayBeStatement = mayStartStatement && !/^([=!]==?|&&)$/.test(tokens.sign(last + 1))
    if (roleAt(tokens, first, last) !== 'value' || mayBeStatement) doubt()
    if (!constant || !/^("|true$|false$|null$)/.test(text)) doubt()
    this.#defineEdits.push(replace(tokens.span(first, last), text))
    this.#defined.set(first, { last, value: constant.value })
    return true
  }

  #memberAfter(last: number): string | undefined {
    const tokens = this.#tokens
    const [after, next] = [tokens.sign(last + 1), tokens.sign(last + 2)]
    // `a["b"]` and `(a).b` are members too.
    if (after === '[' || (after === '?.' && next === '[') || (after === ')' && /^(\??\.|\[)$/.test(next))) doubt()
    return (after === '.' || after === '?.') && tokens.kind(last + 2) === WORD ? next : undefined
  }

  #readCall(first: number, imports: ImportRecord[]): ImportCall {
    const tokens = this.#tokens
    const [argument, last] = [first + 2, first + 3]
    const isRequire = tokens.sign(first) === 'require'
    const isPlain = tokens.sign(first + 1) === '(' && tokens.kind(argument) === STRING && tokens.sign(last) === ')'
    if (!isPlain || tokens.sign(first - 1) === 'new') doubt()
    // A magic comment or a `.catch()` changes what an `import()` means.
    const hasComment = tokens.code.slice(tokens.start(first), tokens.start(argument)).includes('/')
    const mayBeCaught = /^\??\.$/.test(tokens.sign(last + 1)) || tokens.sign(first - 1) === '('
    if (!isRequire && (hasComment || mayBeCaught)) doubt()
    const kind = isRequire ? 'require-call' : 'dynamic-import'
    const record = { specifier: tokens.stringValue(argument), ...tokens.span(argument), kind, optional: false } as const
    const importIndex = isRuledOut(tokens, first, this.#defined) ? undefined : imports.push(record) - 1
    return { ...tokens.span(first, last), importIndex }
  }
}

/** The tokens that are one of `words`. Most are ruled out by their first letter and length, with no string made. */
function findWords(tokens: Tokens, words: readonly string[], skips: ReadonlyMap<number, number>): number[] {
  const lengthsByLetter = new Int32Array(128)
  for (const word of words) lengthsByLetter[word.charCodeAt(0)] |= 1 << word.length
  lengthsByLetter['e'.charCodeAt(0)] |= 1 << 'export'.length
  const wanted = new Set(words)
  const found = []
  for (let at = 0; at < tokens.count; at++) {
    const start = tokens.start(at)
    if (!(lengthsByLetter[tokens.code.charCodeAt(start)] & (1 << (tokens.end(at) - start)))) continue
    const skipTo = skips.get(at)
    if (skipTo !== undefined) at = skipTo
    else if (wanted.has(tokens.sign(at))) found.push(at)
  }
  return found
}
