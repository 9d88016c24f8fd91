import { closerOf, outerTokens, splitList, valueOf, type Token } from '../tokens.ts'

const words = (list: string): Set<string> => new Set(list.split(' '))

const RESERVED = words('none inherit initial unset revert revert-layer default and or not')

/** In `animation`, a keyword is a name only once its own longhand has been given. */
const ANIMATION_KEYWORDS = [
  'linear ease ease-in ease-out ease-in-out step-start step-end cubic-bezier( steps( linear(',
  'infinite',
  'normal reverse alternate alternate-reverse',
  'none forwards backwards both',
  'running paused',
].map(words)

export const isName = (token: Token | undefined): token is Token =>
  token?.kind === 'string' || (token?.kind === 'word' && !RESERVED.has(token.text.toLowerCase()))

/** The tokens of a value that name keyframes, a container, or one of the counter styles that the file defines. */
export function namesIn(property: string, value: readonly Token[], counterStyles: ReadonlySet<string>): Token[] {
  const before = (mark: string, tokens: readonly Token[]): readonly Token[] => {
    const end = tokens.findIndex(token => token.text === mark)
    return end < 0 ? tokens : tokens.slice(0, end)
  }
  const tokens = before('!', value)
  const isCounterStyle = (token: Token): boolean => token.kind === 'word' && counterStyles.has(valueOf(token))
  switch (property) {
    case 'animation':
      return splitList(tokens).flatMap(animation => animationName(outerTokens(animation)))
    case 'animation-name':
      return outerTokens(tokens).filter(isName)
    case 'container':
    case 'container-name':
      return before('/', outerTokens(tokens)).filter(isName)
    case 'list-style':
    case 'list-style-type':
    case 'fallback':
    case 'system':
    case 'speak-as':
      return tokens.filter(isCounterStyle)
    case 'content':
      return tokens.flatMap(({ text }, at) => {
        const last = closerOf(tokens, at) - 1
        return /^counters?\($/i.test(text) && last > at + 1 && isCounterStyle(tokens[last]) ? tokens[last] : []
      })
    default:
      return []
  }
}

export const NAMING_PROPERTY = /^(animation|container|list-style|fallback|system|speak-as|content)/

function animationName(tokens: readonly Token[]): Token[] {
  const open = new Set(ANIMATION_KEYWORDS)
  for (const token of tokens) {
    const longhand = [...open].find(keywords => keywords.has(token.text.toLowerCase()))
    if (longhand) open.delete(longhand)
    else if (isName(token) && !token.text.startsWith('__devsrv_')) return [token]
  }
  return []
}
