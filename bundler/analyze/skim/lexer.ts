// es-module-lexer knows exports, but neither the names that an import binds nor their uses. Most modules therefore need
// tokens, and it would be a second pass over them. It reads those that need none, and names that tokens leave in doubt.
import type * as Lexer from 'es-module-lexer'
import { lazyLibrary } from '../../lazy-library.ts'
import type { LocalExport } from '../../records/script.ts'
import { replace } from '../../text/edits.ts'
import { emptySyntax, type ModuleSyntax } from '../module-syntax.ts'
import { doubt } from './tokens.ts'

const lexer = lazyLibrary<typeof Lexer>('es-module-lexer')

/** A shorter barrel is skimmed in less time than the lexer takes to load. */
const LONG_BARREL = 50_000
const STARTS_AS_BARREL = /^export\s*(\*|\{[^}]*\}\s*from)/m

function lex(code: string): ReturnType<typeof Lexer.parse> {
  try {
    return lexer().parse(code)
  } catch {
    // Node may also have been started without WebAssembly.
    return doubt()
  }
}

/** The variables that a module's `export` statements declare, by where each statement starts. */
export function lexDeclaredExports(code: string): ReadonlyMap<number, LocalExport[]> {
  const byStatement = new Map<number, LocalExport[]>()
  for (const entry of lex(code)[1]) {
    if (entry.type !== 'direct') continue
    const { name, start, end, exportStart } = entry
    const declared = byStatement.get(exportStart) ?? []
    declared.push({ name, local: name, start, end })
    byStatement.set(exportStart, declared)
  }
  return byStatement
}

/** Reads a long module that is nothing but `export … from`, each statement closed by a semicolon. */
export function lexBarrel(code: string): ModuleSyntax | undefined {
  if (code.length < LONG_BARREL || !STARTS_AS_BARREL.test(code.slice(0, 2000))) return undefined
  const [imports, exports, isFacade] = lex(code)
  if (!isFacade) return undefined
  const syntax = emptySyntax()
  for (const { specifier, start, end, importStart, importEnd } of imports) {
    if (!code.startsWith('export', importStart) || importEnd !== end + 1 || code[importEnd] !== ';') return undefined
    syntax.imports.push({ specifier: specifier ?? '', kind: 'import-statement', start: start - 1, end: end + 1 })
    syntax.syntaxEdits.push(replace({ start: importStart, end: importEnd + 1 }, ''))
  }
  if (!holdsOnlyComments(code, syntax)) return undefined
  for (const entry of exports) {
    if (entry.type === 'reexport-all') syntax.starExports.push(entry.importIndex)
    else if (entry.type === 'reexport') syntax.reexports.push(reexportOf(entry))
  }
  syntax.hasExports = true
  return syntax
}

/** To the lexer, a facade may also have directives, and lists such as `export {}`. */
function holdsOnlyComments(code: string, { syntaxEdits }: ModuleSyntax): boolean {
  const ends = [0, ...syntaxEdits.map(edit => edit.end)]
  return ends.every(
    (end, index) => !code.slice(end, syntaxEdits[index]?.start).replace(/\s+|\/\/.*|\/\*[^]*?\*\//g, ''),
  )
}

function reexportOf(entry: Lexer.Reexport): ModuleSyntax['reexports'][number] {
  const { name, importIndex, importName: imported, importNameStart, importNameEnd } = entry
  const [start, end] = imported === null ? [entry.start, entry.end] : [importNameStart, importNameEnd]
  return { name, importIndex, imported, start, end }
}
