import type { Settings } from '../../options/settings.ts'
import { replace, type Edit, type Span } from '../../text/edits.ts'
import { sharedDefines } from './shared-defines.ts'

const AFTER_ASSIGNMENT = /(?<=[^=!<>]=\s*)/y
const BEFORE_MEMBER = /\s*(\??\.|\[)/y

/** `define` replaces only the spelling `import.meta.env`, so an `import.meta` that is assigned is given the member. */
export function metaEnvEdits(code: string, importMetas: readonly Span[], settings: Settings): Edit[] {
  if (importMetas.length === 0 || !('import.meta.env' in settings.define)) return []
  const isAt = (pattern: RegExp, lastIndex: number): boolean => Object.assign(pattern, { lastIndex }).test(code)
  const assigned = importMetas.filter(({ start, end }) => isAt(AFTER_ASSIGNMENT, start) && !isAt(BEFORE_MEMBER, end))
  if (assigned.length === 0 || !/\benv\b/.test(code)) return []
  const env = sharedDefines(settings).settings.define['import.meta.env']
  const mayShadow = /\bObject\b(?!\.)/.test(code)
  const text = `${mayShadow ? 'globalThis.' : ''}Object.assign(import.meta, { env: ${env} })`
  return assigned.map(meta => replace(meta, text))
}
