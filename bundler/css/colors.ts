import type { Settings } from '../options/settings.ts'
import { replace, type Edit } from '../text/edits.ts'
import type { SheetText } from './sheet-text.ts'
import { lightning } from './lightning.ts'
import { walk } from './syntax.ts'
import { closerOf, isText, solidTokens } from './tokens.ts'

/** Elsewhere the word may name an animation, a font or a grid area. */
const TAKES_COLORS = /^--|color|shadow|filter|background|border|outline|fill|stroke|mask|column-rule|text-(dec|emph)/

/** lightningcss has no switch for these two, and leaves them alone in a value that it passes on. */
export function lowerColors(sheet: SheetText, { supported = {} }: Settings): void {
  const [lowersHwb, lowersPurple] = [supported.hwb === false, supported['rebecca-purple'] === false]
  if (!lowersHwb && !lowersPurple) return
  const edits: Edit[] = []
  walk(sheet.nodes, ({ kind, name, head }) => {
    if (kind !== 'declaration' || !TAKES_COLORS.test(name)) return
    const tokens = solidTokens(sheet.text, head)
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at]
      if (lowersPurple && isText(token, 'rebeccapurple')) edits.push(replace(token, '#639'))
      if (!lowersHwb || !isText(token, 'hwb(')) continue
      const close = closerOf(tokens, at)
      const span = { start: token.start, end: tokens.at(close)?.end ?? head.end }
      const plain = plainColor(sheet.slice(span))
      if (!plain) continue
      edits.push(replace(span, plain))
      at = close
    }
  })
  sheet.apply(edits)
}

/** Unset for a colour that depends on a variable. */
function plainColor(color: string): string | undefined {
  const { transformStyleAttribute, Features } = lightning()
  const options = { minify: true, errorRecovery: true, include: Features.HexAlphaColors }
  const { code } = transformStyleAttribute({ ...options, code: Buffer.from(`color:${color}`) })
  return /^color:(?!hwb)(.+)/i.exec(Buffer.from(code).toString())?.[1]
}
