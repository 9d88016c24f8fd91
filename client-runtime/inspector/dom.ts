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

/** As `fill`, but the keyboard stays on the link or button with the same text. */
export function refill(element: Element, ...children: Child[]): void {
  const focused = element.contains(document.activeElement) ? document.activeElement : null
  fill(element, ...children)
  if (!focused || focused.isConnected) {
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true })
    return
  }
  const controls = [...element.querySelectorAll<HTMLElement>('a, button, summary')]
  controls.find(control => control.textContent === focused.textContent)?.focus({ preventScroll: true })
}
