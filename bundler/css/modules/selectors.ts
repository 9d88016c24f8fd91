import { replace } from '../../text/edits.ts'
import { closerOf, isBlank, opens, splitList, type Token } from '../tokens.ts'
import type { Scope } from './scope.ts'

export interface ScopedSelectors {
  /** Whether names in the rule's block are local: a bare `:local` or `:global` holds to the end of it. */
  readonly isLocal: boolean
  /** The classes, if each selector is one local class and nothing else. */
  readonly classes: readonly Token[] | undefined
}

/** Renames the local classes and ids of a selector list, and takes out `:local` and `:global`. */
export function scopeSelectors(list: readonly Token[], startsLocal: boolean, scope: Scope): ScopedSelectors {
  const results = splitList(list).map(tokens => scopeSelector(tokens, startsLocal, scope))
  return {
    isLocal: results.every(result => result.isLocal !== startsLocal) ? !startsLocal : startsLocal,
    classes: results.every(result => result.classes) ? results.flatMap(result => result.classes ?? []) : undefined,
  }
}

function scopeSelector(tokens: readonly Token[], startsLocal: boolean, scope: Scope): ScopedSelectors {
  let isLocal = startsLocal
  let classes: readonly Token[] | undefined
  let parts = 0
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at], tokens.at(at + 1)]
    const mode = token.text === ':' ? /^(local|global)\(?$/i.exec(next?.text ?? '')?.[1].toLowerCase() : undefined
    if (isBlank(token)) continue
    if (mode && next?.kind === 'word') {
      isLocal = mode === 'local'
      scope.edits.push(replace({ start: token.start, end: next.end }, ''))
      at++
      continue
    }
    parts++
    if (mode && next) {
      const close = closerOf(tokens, ++at)
      const inner = trim(tokens.slice(at + 1, close))
      if (inner.length === 0 || !tokens[close]) continue
      // A list cannot stand in the middle of a selector.
      const isList = splitList(inner).length > 1 && trim(tokens).length > close - at + 2
      classes = scopeSelectors(inner, mode === 'local', scope).classes
      scope.edits.push(
        replace({ start: token.start, end: inner[0].start }, isList ? ':is(' : ''),
        replace({ start: inner[inner.length - 1].end, end: tokens[close].end }, isList ? ')' : ''),
      )
      at = close
    } else if (opens(token)) {
      const close = closerOf(tokens, at)
      if (token.text !== '[') scopeSelectors(tokens.slice(at + 1, close), isLocal, scope)
      at = close
    } else if ((token.text === '.' || token.text === '#') && next?.kind === 'word') {
      if (isLocal) scope.rename(next)
      if (isLocal && token.text === '.') classes = [next]
      at++
    }
  }
  return { isLocal, classes: parts === 1 ? classes : undefined }
}

const trim = (tokens: readonly Token[]): Token[] =>
  tokens.slice(
    tokens.findIndex(token => !isBlank(token)),
    tokens.findLastIndex(token => !isBlank(token)) + 1,
  )
