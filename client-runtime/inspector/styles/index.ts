import { CODE } from './code.ts'
import { DETAIL } from './detail.ts'
import { FRAME } from './frame.ts'
import { THEME } from './theme.ts'
import { TREEMAP } from './treemap.ts'

/** The styles are in the script, so that the page is one file and needs no allowance for inline styles. */
export function adoptStyles(): void {
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(THEME + FRAME + DETAIL + CODE + TREEMAP)
  document.adoptedStyleSheets = [sheet]
}
