// The small pieces that several views share.
import { type Child, h, keyed } from './dom.ts'
import { hrefOf } from './route.ts'

export type Tone = 'plain' | 'good' | 'warn' | 'bad' | 'info'

export const badge = (text: string, tone: Tone = 'plain'): HTMLElement => h(`span.badge.${tone}`, {}, text)

/** A figure may follow the title, after a dot. */
export const section = (title: string, ...content: Child[]): HTMLElement =>
  keyed(title.split(' · ')[0], h('section', {}, h('h3', {}, title), content))

export const note = (...text: Child[]): HTMLElement => h('p.note', {}, text)

export const blank = (title: string, text: string): HTMLElement =>
  h('div.blank', {}, h('strong', {}, title), h('p', {}, text))

export const bar = (share: number): HTMLElement => h('span.bar', { style: { '--share': share || 0 } })

/** The folder is dimmed, and gives way when there is no room. A package's file is named from the package on. */
export function pathLabel(id: string): HTMLElement {
  const path = id.replace(/^(.*\/)?node_modules\//, '')
  const cut = path.lastIndexOf('/') + 1
  return h('span.path', { title: id }, h('span.folder', {}, path.slice(0, cut)), h('span.name', {}, path.slice(cut)))
}

export const moduleLink = (id: string): HTMLElement => h('a', { href: hrefOf('modules', id) }, pathLabel(id))

/** Modules one below the other, joined by a line. */
export function chain(links: readonly { id: string; tag: Child }[]): HTMLElement {
  return h(
    'ol.chain',
    {},
    links.map(({ id, tag }) => h('li', {}, moduleLink(id), tag)),
  )
}
