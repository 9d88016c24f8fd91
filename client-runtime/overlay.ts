// Built from elements and a constructed stylesheet, so that errors stay text and a strict CSP has nothing to block.
import type { PageError } from './protocol.ts'

type Location = NonNullable<PageError['location']>

const MAX_SHOWN = 50
/** How much of a long line is kept on each side of the error. */
const CONTEXT = 100

const STYLES = `
:host { all: initial; position: fixed; inset: 0; z-index: 2147483647 }
dialog {
  color-scheme: light dark;
  --paper: light-dark(#fff, #1c1e24); --ink: light-dark(#1d2129, #e8eaee); --faint: light-dark(#5d6572, #9ba3b1);
  --well: light-dark(#f4f5f7, #121318); --rule: light-dark(#e1e4e9, #31353f);
  --red: light-dark(#c8232c, #ff7b80); --link: light-dark(#0b5fce, #7db5ff);
  box-sizing: border-box; width: min(56rem, 100vw - 32px); max-height: 84vh; margin: 8vh auto auto; padding: 0;
  border: 0; border-top: 4px solid var(--red); border-radius: 10px; outline: 0; direction: ltr;
  background: var(--paper); color: var(--ink); box-shadow: 0 24px 64px #0006; font: 15px/1.5 system-ui, sans-serif;
}
dialog::backdrop { background: #0e1016a6 }
header, article, footer { padding: 16px 24px }
header { display: flex; align-items: center; justify-content: space-between; padding-block: 12px }
article, footer { border-top: 1px solid var(--rule) }
h1 { margin: 0; color: var(--red); font-size: 14px }
h2 { margin: 0 0 8px; font-size: 17px; font-weight: 600 }
h2, p { white-space: pre-wrap; overflow-wrap: anywhere }
p { margin: 12px 0 0 }
small { margin-right: 8px; padding: 2px 8px; border-radius: 6px; background: var(--well); color: var(--faint) }
button { padding: 0; border: 0; background: none; color: var(--faint); font: inherit; font-size: 13px; cursor: pointer }
button:hover { text-decoration: underline }
.file, pre { font: 13px/1.6 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace }
.file { color: var(--link); text-align: left; overflow-wrap: anywhere }
pre { margin: 8px 0 0; padding: 12px 16px; border-radius: 6px; background: var(--well); overflow-x: auto; tab-size: 2 }
.line { margin-right: 12px; padding-right: 12px; border-right: 1px solid var(--rule); color: var(--faint); user-select: none }
mark { background: none; color: var(--red); text-decoration: underline wavy; text-underline-offset: 4px }
footer { padding-block: 12px; color: var(--faint); font-size: 13px }
`

let overlay: HTMLElement | undefined

/** Shows the errors in place of those shown before. An empty list clears the overlay. */
export function showErrors(errors: readonly PageError[], runtimeUrl: string): void {
  overlay?.remove()
  overlay = undefined
  if (errors.length === 0) return

  const host = document.createElement('devsrv-overlay')
  const dialog = renderDialog(errors, runtimeUrl)
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(STYLES)
  const root = host.attachShadow({ mode: 'open' })
  root.adoptedStyleSheets = [sheet]
  root.append(dialog)
  dialog.addEventListener('close', () => host.remove())
  document.documentElement.append(host)
  dialog.showModal()
  dialog.focus()
  overlay = host
}

function renderDialog(errors: readonly PageError[], runtimeUrl: string): HTMLDialogElement {
  const title = errors.length === 1 ? '1 error' : `${errors.length} errors`
  const close = element('button', 'Close (Esc)')
  const hidden = errors.length > MAX_SHOWN ? `${errors.length - MAX_SHOWN} more are not shown. ` : ''
  const dialog = element(
    'dialog',
    element('header', element('h1', title), close),
    ...errors.slice(0, MAX_SHOWN).map(error => renderError(error, runtimeUrl)),
    element('footer', `${hidden}Save a fix and this goes away.`),
  )
  dialog.tabIndex = -1
  dialog.ariaLabel = `devsrv: ${title}`
  close.addEventListener('click', () => dialog.close())
  return dialog
}

function renderError({ text, plugin, location, notes }: PageError, runtimeUrl: string): HTMLElement {
  const article = element('article', element('h2', plugin ? element('small', plugin) : '', text))
  if (location) article.append(renderFileLink(location, runtimeUrl))
  if (location?.lineText) article.append(renderFrame(location))
  article.append(...notes.map(note => element('p', note)))
  return article
}

function renderFileLink({ file, line, column }: Location, runtimeUrl: string): HTMLElement {
  const link = element('button', `${file}:${line}:${column}`)
  link.className = 'file'
  link.title = 'Open in your editor'
  link.addEventListener('click', () => {
    const body = JSON.stringify({ file, line, column })
    void fetch(`${runtimeUrl}open`, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
  })
  return link
}

function renderFrame({ line, column, length, lineText }: Location): HTMLElement {
  const end = column + Math.min(Math.max(length, 1), CONTEXT)
  const before = (column > CONTEXT ? '…' : '') + lineText.slice(Math.max(0, column - CONTEXT), column)
  const after = lineText.slice(end, end + CONTEXT) + (lineText.length > end + CONTEXT ? '…' : '')
  const number = element('span', String(line))
  number.className = 'line'
  return element('pre', number, before, element('mark', lineText.slice(column, end) || ' '), after)
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag)
  node.append(...children)
  return node
}
