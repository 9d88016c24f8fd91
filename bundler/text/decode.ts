import { isUtf8 } from 'node:buffer'

/**
 * Text from a file's bytes: UTF-8, UTF-16 by its byte order mark or its zero bytes, or what a stylesheet's `@charset`
 * names. The mark is dropped.
 */
export function decodeText(bytes: Uint8Array | string): string {
  if (typeof bytes === 'string') return withoutMark(bytes)
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const order = utf16Order(buffer)
  if (!order) return decodeLegacyStyle(buffer) ?? withoutMark(buffer.toString())
  const pairs = buffer.subarray(0, buffer.length & ~1)
  return withoutMark((order === 'little' ? pairs : Buffer.from(pairs).swap16()).toString('utf16le'))
}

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

function decodeLegacyStyle(bytes: Buffer): string | undefined {
  // Editors convert a file to UTF-8 and leave its `@charset`; legacy text is almost never valid UTF-8 by chance.
  if (bytes[0] !== 0x40 || isUtf8(bytes)) return undefined
  const decoder = decoderFor(/^@charset\s*["']([^"']+)/i.exec(bytes.toString('latin1', 0, 64))?.[1] ?? 'utf-8')
  // Node 20 reads windows-1252 as Latin-1 unless it streams.
  return decoder?.encoding.startsWith('utf') ? undefined : decoder?.decode(bytes, { stream: true })
}

/** Unset for a label that names no encoding. */
export function decoderFor(label: string): InstanceType<typeof TextDecoder> | undefined {
  try {
    return new TextDecoder(label)
  } catch {
    return undefined
  }
}
