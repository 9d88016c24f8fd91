// Built from elements and a constructed stylesheet, so that errors stay text and a strict CSP has nothing to block.
import type { PageError } from './protocol.ts'

type Location = NonNullable<PageError['location']>

/** How much of a long line is kept on each side of the error. */
const CONTEXT = 100

const STYLES = `
:host { all: initial; position: fixed; inset: 0; z-index: 2147483647 }
:host(devsrv-type-errors) { inset: auto 12px 12px auto }
.badge { padding: 6px 12px; border-radius: 16px; background: #c8232c; color: #fff; font: 600 13px system-ui, sans-serif }
summary { margin-top: 8px; color: var(--faint); font-size: 13px; cursor: pointer }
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

/** A build's errors hold the app back. One at run time is shown only while there are none of those. */
export type ErrorKind = 'build' | 'run' | 'types'

const shown = new Map<string, HTMLDialogElement>()

/** Shows the errors in place of those shown before. An empty list clears them. Errors of types do not cover the app. */
export function showErrors(errors: readonly PageError[], kind: ErrorKind, runtimeUrl: string): void {
  const tag = kind === 'types' ? 'devsrv-type-errors' : 'devsrv-overlay'
  // Closing gives the focus back to the app.
  shown.get(tag)?.close()
  document.querySelector(tag)?.remove()
  shown.delete(tag)
  if (errors.length === 0) return

  const host = document.createElement(tag)
  const dialog = renderDialog(errors, kind, runtimeUrl)
  const sheet = new CSSStyleSheet()
  sheet.replaceSync(STYLES)
  const root = host.attachShadow({ mode: 'open' })
  root.adoptedStyleSheets = [sheet]
  root.append(dialog)
  document.documentElement.append(host)
  shown.set(tag, dialog)
  const open = (): void => {
    dialog.showModal()
    dialog.focus()
    for (const mark of dialog.querySelectorAll('mark'))
      mark.closest('pre')?.scrollTo(mark.offsetLeft - dialog.clientWidth / 2, 0)
  }
  if (kind === 'types') return root.append(renderBadge(titleOf(errors, kind), open))
  dialog.addEventListener('close', () => host.remove())
  open()
}

function titleOf(errors: readonly PageError[], kind: ErrorKind): string {
  const count = errors.length + (errors.at(-1)?.omitted ?? 0)
  return kind === 'run' ? 'Uncaught error' : `${count} ${kind === 'types' ? 'type ' : ''}error${count === 1 ? '' : 's'}`
}

function renderBadge(title: string, open: () => void): HTMLElement {
  const badge = element('button', title)
  badge.className = 'badge'
  badge.addEventListener('click', open)
  return badge
}

function renderDialog(errors: readonly PageError[], kind: ErrorKind, runtimeUrl: string): HTMLDialogElement {
  const title = titleOf(errors, kind)
  const close = element('button', 'Close (Esc)')
  const omitted = errors.at(-1)?.omitted
  const dialog = element(
    'dialog',
    element('header', element('h1', title), close),
    ...errors.map(error => renderError(error, runtimeUrl)),
    element('footer', `${omitted ? `${omitted} more are not shown. ` : ''}Save a fix and this goes away.`),
  )
  dialog.tabIndex = -1
  dialog.ariaLabel = `devsrv: ${title}`
  close.addEventListener('click', () => dialog.close())
  return dialog
}

function renderError(
  { text, plugin, location, around, notes, frames = [] }: PageError,
  runtimeUrl: string,
): HTMLElement {
  const article = element('article', element('h2', plugin ? element('small', plugin) : '', text))
  if (location) article.append(renderFileLink(location, runtimeUrl))
  if (location && (location.lineText || around)) article.append(renderFrame(location, around))
  article.append(...notes.map(note => element('p', note)))
  const listOf = (ofPackages: boolean): string[] =>
    frames.filter(frame => frame.isInPackage === ofPackages).map(frame => frame.text)
  const [own, foreign] = [listOf(false), listOf(true)]
  if (own.length > 1) article.append(element('pre', own.join('\n')))
  if (foreign.length > 0)
    article.append(
      element('details', element('summary', `${foreign.length} in packages`), element('pre', foreign.join('\n'))),
    )
  return article
}

function renderFileLink({ file, line, column }: Location, runtimeUrl: string): HTMLElement {
  const link = element('button', `${file}:${line}:${column}`)
  const refusal = element('p')
  link.className = 'file'
  link.title = 'Open in your editor'
  link.addEventListener('click', async () => {
    const body = JSON.stringify({ file, line, column })
    const response = await fetch(`${runtimeUrl}open`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
    })
    refusal.textContent = await response.text()
    if (refusal.textContent) link.after(refusal)
  })
  return link
}

function renderFrame(
  { line, column, length, lineText }: Location,
  { above = [], below = [] }: Partial<NonNullable<PageError['around']>> = {},
): HTMLElement {
  const end = column + Math.min(Math.max(length, 1), CONTEXT)
  const before = (column > CONTEXT ? '…' : '') + lineText.slice(Math.max(0, column - CONTEXT), column)
  const after = lineText.slice(end, end + CONTEXT) + (lineText.length > end + CONTEXT ? '…' : '')
  const rows = [
    ...above.map(text => [text]),
    [before, element('mark', lineText.slice(column, end) || ' '), after],
    ...below.map(text => [text]),
  ]
  const width = String(line + below.length).length
  const parts = rows.flatMap((row, at) => {
    const number = element('span', String(line - above.length + at).padStart(width))
    number.className = 'line'
    return [at > 0 ? '\n' : '', number, ...row]
  })
  return element('pre', ...parts)
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag)
  node.append(...children)
  return node
}
