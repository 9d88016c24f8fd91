import type { Settings } from '../options/settings.ts'
import { replace } from '../text/edits.ts'
import type { SheetText } from './sheet-text.ts'
import { isLegalComment } from './header.ts'
import { isKnownProperty } from './lightning.ts'
import { namesIn } from './modules/references.ts'
import { unprefixed, walk, type Node } from './syntax.ts'
import { isSupported } from './targets.ts'
import { isText, outerTokens, solidTokens } from './tokens.ts'

/** lightningcss folds these into shorthands where they mean something else or nothing, or moves them past an alias. */
const MISFOLDED = /^(scale|rotate|translate|animation-(timeline|range.*)|text-emphasis|grid-.*gap)$/

/** Properties that set each other's values without sharing a first word. */
const FAMILIES = new Map(
  [
    'inset top right bottom left',
    'font line',
    'place align justify',
    'gap row column columns grid',
    'width height inline block',
    'text white',
  ].flatMap(family => family.split(' ').map(word => [word, family])),
)

const SIDES = ['top', 'right', 'bottom', 'left']
const IE_ESCAPE = /\\0*[09](?![\da-f])/i

/** The statements that lightningcss would lose or change for the worse. They are passed on as they were written. */
export function findFragile(sheet: SheetText, settings: Settings): Set<Node> {
  const fragile = new Set<Node>()
  // lightningcss would join the sides, or split `inset`, by the target alone.
  const hasInset = settings.supported?.['inset-property']
  const pinned = hasInset === undefined ? [] : hasInset ? ['inset'] : SIDES
  const earlier = new Set<string>()
  walk(sheet.nodes, node => {
    if (node.kind === 'declaration' && (wouldPassItsShorthand(node.name, earlier) || wouldRound(sheet, node)))
      fragile.add(node)
    earlier.add(node.name)
    if (node.kind === 'comment' ? isLegalComment(sheet.slice(node)) : warnIfHack(sheet, node)) fragile.add(node)
  })
  walk(sheet.nodes, ({ children = [] }) => {
    const declarations = children.filter(child => child.kind === 'declaration' && !child.name.startsWith('--'))
    const names = declarations.map(({ name }) => unprefixed(name))
    // Kept declarations come out first, so the earlier ones that they override must be kept as well.
    const families = new Set<string>()
    for (const [index, node] of [...declarations.entries()].reverse()) {
      const name = names[index]
      const [word] = name.split('-')
      const family = FAMILIES.get(word) ?? word
      const isFallback = names.includes(name, index + 1)
      const hasTwin = declarations.some((other, at) => names[at] === name && other.name !== name)
      const isKept = isFallback || hasTwin || isMisfolded(sheet, node) || pinned.includes(name)
      if (isKept || fragile.has(node) || families.has(family) || (name === 'all' && families.size > 0)) {
        fragile.add(node)
        families.add(family)
      }
    }
  })
  return fragile
}

function isMisfolded(sheet: SheetText, { name, head }: Node): boolean {
  if (name !== 'animation' && name !== 'text-decoration') return MISFOLDED.test(name)
  // Without a name or a line these become `none`, though another rule may add one to the rest.
  const value = sheet.slice(head).trim()
  if (value === 'none' || value.includes('var(')) return false
  if (name === 'text-decoration') return !/line/i.test(value)
  return namesIn(name, solidTokens(sheet.text, head), new Set()).length === 0
}

/** lightningcss keeps six digits. That will do for a colour, but 14px times 1.42857 falls short of 20px. */
function wouldRound(sheet: SheetText, { head }: Node): boolean {
  const value = sheet.slice(head)
  return (
    /(?<![\w#])[1-9](\.?\d){6}|(?<=\.0*)[1-9]\d{6}/.test(value) && !/(rgb|hsl|hwb|lab|lch|color)[\w-]*\(/i.test(value)
  )
}

/** lightningcss prints what it does not know first: `font-variant-numeric` would be reset by the `font` before it. */
function wouldPassItsShorthand(name: string, earlier: ReadonlySet<string>): boolean {
  const follows = [...name.matchAll(/(?<=\w)-/g)].some(({ index }) => earlier.has(name.slice(0, index)))
  return follows && !name.startsWith('--') && !isKnownProperty(name)
}

function warnIfHack(sheet: SheetText, node: Node): boolean {
  const head = sheet.slice(node.head)
  if (sheet.text.startsWith('//', node.start)) {
    const remedy = 'Browsers skip the statement that follows it. Write "/* … */".'
    sheet.warn('js-comment-in-css', 'CSS has no "//" comments', { start: node.start, end: node.start + 2 }, remedy)
    return true
  }
  const isHack = node.kind === 'junk' ? /^[*+#$][\w-]+\s*:/.test(head) : hasHack(sheet, node, head)
  if (!isHack && node.kind !== 'junk') return false
  const text = isHack ? 'This is a hack that only old browsers read' : 'This is neither a declaration nor a rule'
  sheet.warn('css-syntax-error', text, { start: node.start, end: node.head.end }, 'It is passed on as it is.')
  return true
}

function hasHack(sheet: SheetText, { kind, name, head }: Node, text: string): boolean {
  if (kind === 'rule' || name.startsWith('--')) return false
  if (name.startsWith('_')) return true
  if (!/[!\\]/.test(text)) return false
  return solidTokens(sheet.text, head).some((token, at, tokens) =>
    token.text === '!' ? !isText(tokens[at + 1], 'important') : token.kind !== 'string' && IE_ESCAPE.test(token.text),
  )
}

/** lightningcss lowers `inset` by target, but has no switch for it alone. */
export function lowerInset(sheet: SheetText, settings: Settings): void {
  if (isSupported('inset-property', settings)) return
  const insets: Node[] = []
  walk(sheet.nodes, node => node.kind === 'declaration' && node.name === 'inset' && insets.push(node))
  const edits = insets.flatMap(node => {
    const tokens = outerTokens(solidTokens(sheet.text, node.head))
    const texts = tokens.map(({ start }, at) => sheet.text.slice(start, tokens[at + 1]?.start ?? node.head.end).trim())
    const priority = texts.includes('!') ? ` ${texts.splice(texts.indexOf('!')).join('')}` : ''
    // A variable may stand for any number of sides.
    if (texts.length === 0 || texts.length > 4 || texts.some(text => /^var\(/i.test(text))) return []
    const [top, right = top, bottom = top, left = right] = texts
    return replace(node, [top, right, bottom, left].map((value, at) => `${SIDES[at]}: ${value}${priority};`).join(''))
  })
  sheet.apply(edits)
}
