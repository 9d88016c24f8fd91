import type { Settings } from '../options/settings.ts'
import type { Edit } from '../text/edits.ts'
import { composeMaps, mapEdits, type SourceMap } from '../text/source-map.ts'
import { lower } from './lower.ts'
import { flatten } from './nesting.ts'
import type { SheetText } from './sheet-text.ts'
import { shorten } from './shorten.ts'
import { tighten } from './spacing.ts'
import { keepsItsText, readStatements, type Block, type Declaration, type Statement } from './statements.ts'
import { isSupported } from './targets.ts'

export interface Printed {
  readonly code: string
  /** To the source of the sheet. */
  readonly map: SourceMap | undefined
}

/** Text of the output, and where in the sheet it came from. */
type Write = (text: string, at?: number) => void

export function printSheet(sheet: SheetText, settings: Settings, sourcemap: boolean): Printed {
  const written = readStatements(sheet, sheet.nodes)
  const flat = isSupported('nesting', settings) ? written : flatten(written, sheet, settings)
  const lowered = lower(flat, sheet.text, settings)
  const statements = settings.minifySyntax ? shorten(lowered) : lowered

  const pieces = [{ start: 0, text: '' }]
  const write: Write = (text, at = 0) => {
    const last = pieces[pieces.length - 1]
    // A copy of a statement counts as part of what came before it.
    if (sourcemap && at > last.start) pieces.push({ start: at, text })
    else last.text += text
  }
  if (settings.minifyWhitespace) printTightly(statements, write)
  else printNeatly(statements, write, '')
  const code = pieces.map(({ text }) => text).join('')
  if (!sourcemap) return { code, map: undefined }
  const edits = pieces.map((piece, index): Edit => ({ ...piece, end: pieces[index + 1]?.start ?? sheet.text.length }))
  return { code, map: composeMaps([...sheet.maps(), mapEdits(sheet.text, edits, sheet.id)].reverse()) }
}

function printNeatly(statements: readonly Statement[], write: Write, indent: string): void {
  for (const [index, statement] of statements.entries()) {
    const isApart = index > 0 && (statement.kind === 'block' || statements[index - 1].kind === 'block')
    write(isApart ? `\n${indent}` : indent)
    if (statement.kind === 'verbatim') write(`${statement.text}\n`, statement.at)
    else if (statement.kind === 'declaration') {
      const { property, value, isImportant, at } = statement
      write(`${property}: ${value}${isImportant ? ' !important' : ''};\n`, at)
    } else {
      write(`${openingOf(statement, statement.head)} {\n`, statement.at)
      printNeatly(statement.children, write, `${indent}  `)
      write(`${indent}}\n`)
    }
  }
}

function printTightly(statements: readonly Statement[], write: Write): void {
  for (const [index, statement] of statements.entries()) {
    if (statement.kind === 'verbatim') write(statement.text, statement.at)
    else if (statement.kind === 'declaration')
      write(tightDeclaration(statement) + (index < statements.length - 1 ? ';' : ''), statement.at)
    else {
      const { name, head } = statement
      const tight = head.includes('style(') ? head : tighten(head, name === '' ? 'selector' : 'condition')
      write(`${openingOf(statement, tight)}{`, statement.at)
      printTightly(statement.children, write)
      write('}')
    }
  }
}

const openingOf = ({ name }: Block, head: string): string => (name ? `@${name}${head && ' '}${head}` : head)

function tightDeclaration(declaration: Declaration): string {
  const { property, value, isImportant } = declaration
  // Older browsers take a custom property with no value at all for a mistake.
  const text = keepsItsText(declaration) ? value || ' ' : tighten(value, 'value')
  return `${property}:${text}${isImportant ? '!important' : ''}`
}
