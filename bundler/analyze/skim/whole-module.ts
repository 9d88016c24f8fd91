// CommonJS is linked whole, inside a function. So a large file of it, such as React's renderer, can do without a tree in
// a build too: its outline is one statement, and any word in it may name a variable. The minifier drops what is unused.
import type { Settings } from '../../options/settings.ts'
import { supports } from '../../options/target.ts'
import type { Module } from '../../records/module.ts'
import type { Outline, Statement } from '../../records/outline.ts'
import { readComments } from '../comments.ts'
import { NOT_COMMON_JS } from '../common-js.ts'
import type { Defines } from '../defines.ts'
import { skimTokens, type Skimmed } from './skim.ts'
import { doubt, STRING, Tokens, unlessInDoubt, WORD } from './tokens.ts'

/** The tree of a shorter file takes little time, and lets its exports be called more briefly. */
const LEAST_LENGTH = 100_000
/** In a file that is minified already, all the short names would be taken for globals, and be lost to the chunk. */
const LEAST_LINES = 2000
/** Room for a licence before the directive. */
const HEAD_LENGTH = 3000

const NEED_A_TREE = ['eval', 'using', 'import', 'export']

export const maySkimWhole = (code: string, settings: Settings): boolean =>
  code.length >= LEAST_LENGTH &&
  settings.bundle &&
  settings.minifySyntax &&
  settings.minifyIdentifiers &&
  !settings.keepNames &&
  settings.platform === 'browser' &&
  supports(settings, 'nested-rest-binding') &&
  code.split('\n', LEAST_LINES).length === LEAST_LINES

/** Unset for any other script than strict CommonJS, and wherever the skimmer has a doubt. */
export function skimWhole(code: string, defines: Defines, moduleType: Module['moduleType']): Skimmed | undefined {
  if (!/\bexports\b/.test(code) || !code.slice(0, HEAD_LENGTH).includes('use strict')) return undefined
  return unlessInDoubt(() => {
    const tokens = new Tokens(code)
    const { script, imports } = skimTokens(tokens, defines, moduleType)
    return script.format === 'cjs' ? { script: { ...script, outline: outlineOf(tokens) }, imports } : doubt()
  })
}

function outlineOf(tokens: Tokens): Outline {
  const { code, count } = tokens
  // Sloppy code may need changes to run in a module.
  if (tokens.stringValue(0) !== 'use strict' || tokens.sign(1) !== ';' || tokens.kind(2) === STRING) doubt()
  const words = new Set<string>()
  for (let at = 0; at < count; at++) {
    if (tokens.kind(at) === WORD && !isAfterDot(tokens, at)) words.add(tokens.sign(at))
  }
  if (NEED_A_TREE.some(word => words.has(word))) doubt()
  const comments = tokens.comments.map(({ start, end }) => ({
    start,
    end,
    value: code.slice(start + '/*'.length, code[start + 1] === '*' ? end - '*/'.length : end),
  }))
  const { legalComments, mapComments } = readComments(comments, code, true)
  const [bodyStart, bodyEnd] = [tokens.end(1), tokens.end(count - 1)]
  const names = [...words]
  return {
    statements: [
      statement(0, tokens.start(0), bodyStart, {}),
      statement(bodyStart, tokens.start(2), bodyEnd, {
        form: 'other',
        effect: 'writes',
        isOpen: code[bodyEnd - 1] !== ';',
      }),
      statement(bodyEnd, code.length, code.length, {}),
    ],
    names: [],
    mentions: [],
    sites: [],
    hoistingEdits: [],
    namedValues: [],
    globalNames: names,
    innerNames: names,
    hashbang: undefined,
    directives: [code.slice(tokens.start(0), tokens.end(0))],
    legalComments,
    mapComments,
    topLevelThis: [],
    urlUses: [],
    importKeywords: [],
    exportsUses: [],
    ...NOT_COMMON_JS,
    holdsResources: false,
    hasDirectEval: false,
  }
}

const DOT = 46

/** Not after the three of a spread. */
const isAfterDot = (tokens: Tokens, at: number): boolean =>
  tokens.code.charCodeAt(tokens.start(at - 1)) === DOT && tokens.end(at - 1) - tokens.start(at - 1) === 1

const statement = (start: number, codeStart: number, end: number, rest: Partial<Statement>): Statement => ({
  start,
  end,
  codeStart,
  form: 'syntax',
  isOpen: false,
  keyword: undefined,
  declares: undefined,
  mentions: [],
  effect: 'none',
  evaluates: [],
  calls: [],
  ...rest,
})
