/** The URL's fragment is `#view/subject`, so that Back works and any place can be linked to. */
export interface Route {
  readonly view: string
  readonly subject: string
}

export const hrefOf = (view: string, subject = ''): string =>
  `#${view}${subject && '/'}${encodeURIComponent(subject).replaceAll('%2F', '/')}`

export function currentRoute(): Route {
  const [view, ...rest] = location.hash.slice(1).split('/')
  try {
    return { view, subject: decodeURIComponent(rest.join('/')) }
  } catch {
    return { view, subject: '' }
  }
}

export interface View {
  readonly element: HTMLElement
  /** Called whenever the view is on screen and its subject, or what it shows, may have changed. */
  show(subject: string): void | Promise<void>
}
