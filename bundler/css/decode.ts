import { isUtf8 } from 'node:buffer'
import { decodeText } from '../text/decode.ts'

/** The text of a stylesheet, by its byte order mark or else its `@charset`. */
export function decodeStyle(contents: string | Uint8Array): string {
  const text = decodeText(contents)
  // Editors convert a file to UTF-8 and leave its `@charset`; legacy text is almost never valid UTF-8 by chance.
  if (typeof contents === 'string' || contents[0] !== 0x40 || contents[1] === 0 || isUtf8(contents)) return text
  const label = /^@charset\s*["']([^"']+)/i.exec(text)?.[1]
  const decoder = label ? decoderFor(label) : undefined
  // Node 20 reads windows-1252 as Latin-1 unless it streams.
  return decoder && !decoder.encoding.startsWith('utf') ? decoder.decode(contents, { stream: true }) : text
}

export function decoderFor(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label)
  } catch {
    return undefined
  }
}
