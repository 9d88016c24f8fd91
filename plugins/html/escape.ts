const NAMED_REFERENCES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

const asReference = (character: string): string => NAMED_REFERENCES[character] ?? `&#${character.charCodeAt(0)};`

/** Safe in text, and in an attribute with either quote. */
export const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, asReference)

export const escapeUnquoted = (text: string): string => text.replace(/[&<>"'`=\s]/g, asReference)

export function quoteAttribute(value: string, quote = '"'): string {
  return quote + value.replace(quote === '"' ? /[&"]/g : /[&']/g, asReference) + quote
}

/** Safe in a string of any quote, in JSON, and in a comment. */
export function escapeScriptString(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return text.replace(/[^\w .,:/@#?%+-]/g, escape)
}

/** Colours, lengths and lists stay as they are; nothing can end a string, a declaration or the element. */
export function escapeStyle(text: string): string {
  if (/^[a-z-]+\([\w\s.,%/+-]*\)$/i.test(text) && !/^url/i.test(text)) return text
  return text.replace(/[^\w .,:/#?%+=&@\u0080-\uffff-]/g, character => `\\${character.charCodeAt(0).toString(16)} `)
}
