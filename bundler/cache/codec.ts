import { deserialize, serialize } from 'node:v8'

/** No JSON text starts with this byte, and all that V8 serialises does. */
const V8_MARK = 0xff

/** JSON is read back in half the time, so it is used for each value that it can hold. */
export const encode = (value: unknown): Uint8Array =>
  fitsJson(value) ? Buffer.from(JSON.stringify(value)) : serialize(value)

export const decode = (bytes: Buffer): unknown =>
  bytes[0] === V8_MARK ? deserialize(bytes) : JSON.parse(bytes.toString())

/** A property that is `undefined` may go missing. */
function fitsJson(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0)
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean'
  if (value === null) return true
  if (Array.isArray(value)) return value.findIndex(item => !fitsJson(item)) < 0
  const isPlain = Object.getPrototypeOf(value) === Object.prototype
  return isPlain && Object.values(value).every(item => item === undefined || fitsJson(item))
}
