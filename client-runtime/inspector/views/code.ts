import { fill, h } from '../dom.ts'
import { highlight } from '../highlight.ts'

const BLOCK_LINES = 200

const linesOf = (code: string): string[] => code.replace(/\r?\n$/, '').split(/\r?\n/)

/**
 * Marks the lines that `before` does not have. All the text is in the page, for the browser's own search, but a block
 * of lines is laid out and coloured only once it comes into sight.
 */
export function codeView(code: string, before: string | undefined): HTMLElement {
  const lines = linesOf(code)
  const known = before === undefined ? undefined : new Set(['', ...linesOf(before).map(line => line.trim())])

  function lineOf(text: string, number: number): HTMLElement {
    const line = h(known?.has(text.trim()) === false ? 'div.line.added' : 'div.line', {}, highlight(text))
    line.dataset.number = String(number)
    return line
  }

  const blocks = Array.from({ length: Math.ceil(lines.length / BLOCK_LINES) }, (_, index) => {
    const first = index * BLOCK_LINES
    const own = lines.slice(first, first + BLOCK_LINES)
    const block = h('div.block', { style: { '--lines': own.length } }, own.join('\n'))
    const decorate = (): void => {
      if (block.childElementCount === 0)
        fill(
          block,
          own.map((text, at) => lineOf(text, first + at + 1)),
        )
    }
    if (index === 0) decorate()
    block.addEventListener('contentvisibilityautostatechange', event => {
      if (!(event as Event & { skipped: boolean }).skipped) decorate()
    })
    return block
  })
  return h('div.code', { role: 'region', ariaLabel: 'Code', tabIndex: 0 }, blocks)
}
