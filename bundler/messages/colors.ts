const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 }

export type Palette = Readonly<Record<keyof typeof CODES, (text: string) => string>>

/** Functions that colour text for a terminal, or that leave it alone. */
export function palette(color: boolean): Palette {
  const paints = Object.entries(CODES).map(([name, code]) => [
    name,
    (text: string) => (color && text ? `\x1b[${code}m${text}\x1b[0m` : text),
  ])
  return Object.fromEntries(paints) as Palette
}

export function supportsColor(stream: { readonly isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  if (NO_COLOR) return false
  return FORCE_COLOR ? FORCE_COLOR !== '0' : Boolean(stream.isTTY) && TERM !== 'dumb'
}
