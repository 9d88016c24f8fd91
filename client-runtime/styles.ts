import type { Module } from './instance.ts'

/** The `<style>` of each stylesheet that a script imports. */
export class Styles {
  readonly #elements = new Map<string, HTMLStyleElement>()
  readonly #localise: (css: string) => string

  constructor(localise: (css: string) => string) {
    this.#localise = localise
  }

  add(id: string, css: string): void {
    if (this.#elements.has(id)) return this.replace(id, css)
    const element = document.createElement('style')
    element.dataset.devsrvId = id
    element.nonce = document.querySelector<HTMLElement>('[nonce]')?.nonce ?? ''
    element.textContent = this.#localise(css)
    this.#elements.set(id, element)
    document.head.append(element)
  }

  replace(id: string, css: string): void {
    const element = this.#elements.get(id)
    if (element) element.textContent = this.#localise(css)
  }

  remove(id: string): void {
    this.#elements.get(id)?.remove()
    this.#elements.delete(id)
  }

  /** Puts the sheets in the order in which a fresh page would have added them. */
  sort(roots: Iterable<Module>): void {
    if (this.#elements.size < 2) return
    const ordered = runOrder(roots).flatMap(({ id }) => this.#elements.get(id) ?? [])
    for (let at = ordered.length - 2; at >= 0; at--) {
      const isInPlace = ordered[at].compareDocumentPosition(ordered[at + 1]) & Node.DOCUMENT_POSITION_FOLLOWING
      if (!isInPlace) ordered[at + 1].before(ordered[at])
    }
  }
}

function runOrder(roots: Iterable<Module>): Module[] {
  const all = new Set(roots)
  const order: Module[] = []
  const seen = new Set<Module>()
  const stack = [...all].reverse().map(module => ({ module, isDone: false }))
  for (let step; (step = stack.pop());) {
    const { module } = step
    if (step.isDone) order.push(module)
    else if (seen.size < seen.add(module).size) {
      const required = [...module.calls].filter(called => !all.has(called))
      const next = [...(module.instance?.imports.map(instance => instance.module) ?? []), ...required]
      stack.push({ module, isDone: true }, ...next.reverse().map(module => ({ module, isDone: false })))
    }
  }
  return order
}

let lastSwap = 0

/** Fetches a linked stylesheet again. The old one stays until the new one has loaded, so nothing flashes. */
export async function swapLink(path: string): Promise<void> {
  const links = [...document.querySelectorAll<HTMLLinkElement>('link[rel~="stylesheet" i][href]')]
  const swaps = links
    .filter(link => decodeURI(new URL(link.href).pathname) === decodeURI(path))
    .map(link => {
      const next = link.cloneNode() as HTMLLinkElement
      const url = new URL(link.href)
      url.searchParams.set('update', String(++lastSwap))
      next.href = url.href
      link.after(next)
      return new Promise<void>(done => {
        next.addEventListener('load', () => done(link.remove()))
        next.addEventListener('error', () => done(next.remove()))
      })
    })
  await Promise.all(swaps)
}
