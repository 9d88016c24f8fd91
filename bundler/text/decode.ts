import { isUtf8 } from 'node:buffer'

/**
 * Text from a file's bytes: UTF-8, UTF-16 by its byte order mark or its zero bytes, or what a stylesheet's `@charset`
 * names. The mark is dropped. Bytes that fit none of these are read as Windows-1252.
 */
export function decodeText(bytes: Uint8Array | string): string {
  if (typeof bytes === 'string') return withoutMark(bytes)
  const buffer = bufferOf(bytes)
  const order = utf16Order(buffer)
  if (!order) return withoutMark(isUtf8(buffer) ? buffer.toString() : decodeLegacy(buffer))
  const pairs = buffer.subarray(0, buffer.length & ~1)
  return withoutMark((order === 'little' ? pairs : Buffer.from(pairs).swap16()).toString('utf16le'))
}

/** Where in the decoded text the first byte is whose encoding had to be guessed, or -1. */
export function firstStrayByte(bytes: Uint8Array): number {
  const buffer = bufferOf(bytes)
  if (isUtf8(buffer) || utf16Order(buffer) || declaredDecoder(buffer)) return -1
  for (const match of buffer.toString('latin1').matchAll(NOT_ASCII)) {
    if (match[0].length === 1) return withoutMark(buffer.toString('utf8', 0, match.index)).length
  }
  return -1
}

/** In bytes that are read as Latin-1: a character of UTF-8, or else one stray byte. */
const NOT_ASCII =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)

const withoutMark = (text: string): string => (text.charCodeAt(0) === 0xfeff ? text.slice(1) : text)

function utf16Order(bytes: Buffer): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big'
  if (bytes.length < 4 || bytes.length % 2) return undefined
  // Source files start with ASCII, which UTF-16 pads with zeros.
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return 'little'
  if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return 'big'
  return undefined
}

/** Editors convert a file to UTF-8 and leave its `@charset`, so this counts only for one that is not valid UTF-8. */
function declaredDecoder(bytes: Buffer): InstanceType<typeof TextDecoder> | undefined {
  const decoder = decoderFor(/^@charset\s*["']([^"']+)/i.exec(bytes.toString('latin1', 0, 64))?.[1] ?? 'utf-8')
  return decoder?.encoding.startsWith('utf') ? undefined : decoder
}

/** What is valid UTF-8 stays so: one pasted line must not garble the rest of a file. */
function decodeLegacy(bytes: Buffer): string {
  // Node 20 reads windows-1252 as Latin-1 unless it streams.
  const declared = declaredDecoder(bytes)?.decode(bytes, { stream: true })
  if (declared !== undefined) return declared
  const codePage = new TextDecoder('windows-1252').decode(
    Uint8Array.from({ length: 256 }, (_, byte) => byte),
    { stream: true },
  )
  return bytes
    .toString('latin1')
    .replace(NOT_ASCII, run => (run.length > 1 ? Buffer.from(run, 'latin1').toString() : codePage[run.charCodeAt(0)]))
}

/** Unset for a label that names no encoding. */
export function decoderFor(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label)
  } catch {
    return undefined
  }
}
