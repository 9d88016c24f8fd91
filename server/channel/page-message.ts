import type { PageMessage } from '../../client-runtime/protocol.ts'

export const MAX_MESSAGE_BYTES = 1 << 20

const isString = (value: unknown): value is string => typeof value === 'string'

export function parseObject(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text))
  } catch {
    return {}
  }
}

export function parsePageMessage(text: string): PageMessage | undefined {
  const { type, event, data, chain, reason, message, stack } = parseObject(text)
  if (type === 'custom' && isString(event)) return { type, event, data }
  if (type === 'uncaught' && isString(message) && isString(stack)) return { type, message, stack }
  if (type === 'reloading' && Array.isArray(chain) && chain.every(isString)) {
    return { type, chain, reason: isString(reason) ? reason : undefined }
  }
  return undefined
}
