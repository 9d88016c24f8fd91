export type Child = Node | string | false | undefined | readonly Child[]

type Properties<Target> = Partial<Omit<Target, 'style'>> & { style?: Readonly<Record<string, string | number>> }
type Tag = keyof HTMLElementTagNameMap

/** Makes an element from `tag.class.class`. Strings become text nodes: nothing here is ever parsed as HTML. */
export function h<Name extends Tag>(
  selector: Name | `${Name}.${string}`,
  { style = {}, ...properties }: Properties<HTMLElementTagNameMap[Name]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Name] {
  const [tag, ...classes] = selector.split('.')
  const element = Object.assign(document.createElement(tag as Name), properties)
  if (classes.length > 0) element.classList.add(...classes)
  for (const [name, value] of Object.entries(style)) element.style.setProperty(name, String(value))
  fill(element, ...children)
  return element
}

export function fill(element: Element, ...children: Child[]): void {
  const flatten = (child: Child): (Node | string)[] =>
    !child ? [] : typeof child === 'string' || child instanceof Node ? [child] : child.flatMap(flatten)
  element.replaceChildren(...children.flatMap(flatten))
}

/**
 * As `fill`, but a child that looks as it did stays, and takes the new one's click handlers. A browser drops a click
 * whose element is replaced while the button is down.
 */
export function renew(element: Element, children: readonly HTMLElement[]): void {
  const before = [...element.children]
  for (const [at, child] of children.entries()) {
    const old = before.at(at)
    if (!old) element.append(child)
    else if (old.isEqualNode(child)) takeHandlers(old, child)
    else old.replaceWith(child)
  }
  for (const old of before.slice(children.length)) old.remove()
}

function takeHandlers(old: Element, twin: Element): void {
  if (old instanceof HTMLElement && twin instanceof HTMLElement) old.onclick = twin.onclick
  for (const [at, child] of [...old.children].entries()) takeHandlers(child, twin.children[at])
}

/** Names a button, or a group of controls, for `refill`. Text will not do: it holds times, sizes and counts. */
export function keyed(key: string, element: HTMLElement): HTMLElement {
  element.dataset.key = key
  return element
}

/** As `fill`, but the keyboard stays on the same control: the one with the same keys around it, and the same target. */
export function refill(element: Element, ...children: Child[]): void {
  const focused = element.contains(document.activeElement) ? document.activeElement : null
  if (!(focused instanceof HTMLElement)) return fill(element, ...children)
  const identity = identityOf(focused)
  const alike = (): HTMLElement[] =>
    [...element.querySelectorAll<HTMLElement>('a, button')].filter(control => identityOf(control) === identity)
  const at = alike().indexOf(focused)
  fill(element, ...children)
  const heirs = focused.isConnected ? [focused] : alike()
  const heir = heirs.at(at) ?? heirs.at(-1)
  heir?.focus({ preventScroll: true })
}

function identityOf(control: HTMLElement): string {
  const parts = [control.getAttribute('href')]
  for (let at: Element | null = control; at; at = at.parentElement) parts.push(at.getAttribute('data-key'))
  return JSON.stringify(parts.filter(part => part !== null))
}
