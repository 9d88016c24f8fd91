import { checkEncoding, decodeText, locate, problem, type Message } from '../../bundler/public.ts'

/** Comments are matched only to be stepped over. */
const DECLARATION = /<!--[^]*?-->|<meta\s[^>]*?(?<![\w-])charset\s*=\s*["']?\s*([\w:.-]+)/dgi

function findDeclaration(html: string): { label: string; start: number; end: number } | undefined {
  for (const match of html.matchAll(DECLARATION)) {
    const span = match.indices?.[1]
    if (span) return { label: match[1], start: span[0], end: span[1] }
  }
  return undefined
}

/** Reads a page in the encoding that it marks or declares. Pages go out as UTF-8, so the declaration follows. */
export function decodePage(bytes: Buffer, name: string, errors: Message[]): string {
  let text = decodeText(bytes)
  const isMarked = bytes.subarray(0, 4).includes(0) || /^(efbb|fffe|feff)/.test(bytes.toString('hex', 0, 2))
  const declared = findDeclaration(text)
  if (!isMarked && declared && !/^utf-?(8|16)/i.test(declared.label)) {
    try {
      // Without `stream`, some versions of Node read windows-1252 as ISO 8859-1.
      text = new TextDecoder(declared.label).decode(bytes, { stream: true })
    } catch {
      const remedy = 'Save the file as UTF-8 and declare "utf-8".'
      const location = locate({ name, text }, declared)
      errors.push(problem('unknown-charset', `"${declared.label}" is not a known charset`, location, remedy))
    }
  } else {
    const guess = checkEncoding(name, bytes)
    if (guess) errors.push(guess)
  }
  const stale = findDeclaration(text)
  return !stale || /^utf-?8$/i.test(stale.label) ? text : `${text.slice(0, stale.start)}utf-8${text.slice(stale.end)}`
}
