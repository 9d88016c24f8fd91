import { insert, replace, type Edit } from '../text/edits.ts'
import type { SheetText } from './sheet-text.ts'
import { walk } from './syntax.ts'

/** Does what a browser does with text that is out of balance, so that no fault can reach the sheet joined after it. */
export function repair(sheet: SheetText): void {
  const { unclosed } = sheet.syntax
  for (const { at, closer } of unclosed) {
    const span = { start: at, end: at + 1 }
    sheet.warn('css-syntax-error', `The file ends before this is closed by ${closer}`, span)
  }
  const closers = unclosed.map(({ closer }) => closer).reverse()
  // The space keeps a last backslash from escaping the first closer.
  if (closers.length > 0) sheet.apply([insert(sheet.text.length, ` ${closers.join('')}`)])

  const edits: Edit[] = []
  walk(sheet.nodes, node => {
    if (node.kind !== 'void') return
    const cause = 'It has a stray "}", a string that is not closed on its line, or a selector without a block.'
    sheet.warn('css-syntax-error', 'Browsers skip this statement, so it is left out', node, cause)
    edits.push(replace(node, ''))
  })
  sheet.apply(edits)
}
