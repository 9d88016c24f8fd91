import { isUtf8 } from 'node:buffer'
import type * as Mime from 'mime'
import { lazyLibrary } from '../../lazy-library.ts'

const mime = lazyLibrary<typeof Mime>('mime')

/**
 * A URL that holds a file's bytes, in whichever encoding is shorter. The type comes from the path.
 * With `fitsAnywhere` it can stand in a `srcset`, and in a `url()` with any quotes or none.
 */
export function toDataUrl(bytes: Uint8Array, path: string, fitsAnywhere = false): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const known = mime().default.getType(path)
  const guessed = known ?? (buffer.some(isControl) ? 'application/octet-stream' : 'text/plain')
  const type = guessed.startsWith('text/') ? `${guessed};charset=utf-8` : guessed
  const base64 = `data:${type};base64,${buffer.toString('base64')}`
  if (!isUtf8(buffer)) return base64
  // URL parsers drop tabs, line breaks and trailing blanks, stop at `#`, and decode what looks like an escape.
  // oxlint-disable-next-line no-control-regex
  const text = buffer.toString().replace(/[\t\n\r#]|%(?=[\da-f]{2})|(?<![\0- ])[\0- ]+$/gi, encodeURIComponent)
  const plain = `data:${type},${text.replace(fitsAnywhere ? DELIMITERS : /[\t\n\r]/g, escapeByte)}`
  return Buffer.byteLength(plain) < base64.length ? plain : base64
}

// oxlint-disable-next-line no-control-regex
const DELIMITERS = /[\0- "'()\\\x7f]|,$/g

const escapeByte = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`

const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 27)

export function decodeDataUrl(url: string): Buffer {
  const comma = url.indexOf(',')
  const bytes = Buffer.from(url.slice(comma + 1)).toString('latin1')
  const unescaped = bytes.replace(/%([\da-f]{2})/gi, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  return Buffer.from(unescaped, url.slice(0, comma).endsWith(';base64') ? 'base64' : 'latin1')
}
