import type { Message, Problems } from './message.ts'

export interface BuildFailure extends Error {
  errors: Message[]
  warnings: Message[]
}

const MOST_LISTED = 5

/** The error that the API throws. Its text lists the first errors, for a caller who prints nothing else. */
export function failure(
  { errors, warnings = [] }: Pick<Problems, 'errors'> & Partial<Problems>,
  what = 'Build',
): BuildFailure {
  const lines = errors.slice(0, MOST_LISTED).map(({ text, location, pluginName }) => {
    const plugin = pluginName && `[plugin: ${pluginName}] `
    return `${location ? `${location.file}:${location.line}:${location.column}: ERROR` : 'error'}: ${plugin}${text}`
  })
  if (errors.length > MOST_LISTED) lines.push('...')
  const error = new Error(
    `${what} failed with ${errors.length} error${errors.length > 1 ? 's' : ''}:\n${lines.join('\n')}`,
  )
  // As accessors, the lists stay folded when Node prints the error, whose messages were logged already.
  const folded = (list: Message[]): PropertyDescriptor => ({
    enumerable: true,
    configurable: true,
    get: () => list,
    set: (value: Message[]) => (list = value),
  })
  return Object.defineProperties(error, { errors: folded(errors), warnings: folded(warnings) }) as BuildFailure
}

export function isFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && 'warnings' in error && 'errors' in error && Array.isArray(error.errors)
}
