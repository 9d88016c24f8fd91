// Sheets that are made of what minifiers are known to get wrong, for the page of `MARKUP`.
import fc from 'fast-check'

export const MARKUP = `<div class="a" id="x"><p class="b" lang="en"><b class="a c 1"></b></p><i class="c" title="t u"></i></div>
<input class="b" placeholder="p">`

const lines = text => text.trim().split(/\s*[|\n]\s*/)

const SELECTORS = lines(String.raw`
  .a | .a | .b | .c | .c | #x | i | p | * | .a .c | .a > .b | p + i | .a.c | .\31  | .b/**/.b | div /* */ b | [title="t u"] | [lang='en']
  .a:has(.c) | p:has(+ i) | :is(#x, .b) | :where(#x) | :not(.a, #x) | :first-child | :nth-child( 2n + 1 ) | :nth-child(1 of .c)
  .c::before | input::placeholder | :read-only | :dir(ltr) | :focus-visible | _::-webkit-full-page-media | :-moz-any-link | :future | .1`)

const NESTED = lines('& | &.c | .c | > * | + i | .a & | & & | :not(&) | &:first-child | div& | :is(&) > b')

const DECLARATIONS = lines(String.raw`
  width: 77px | width: 5.50px | width: 0px | width: 3zz | width: calc(100% / 3 - 0.5px) | width: stretch | height: 100vh | height: 100dvh
  margin: 0px 1px | margin-top: 2px | margin-inline: 3px 4px | -webkit-margin-before: 4px | inset: 1px | top: -0.5px | all: unset
  font: italic 10px / 2 "A  b", serif | line-height: 1.42857143 | font-variant-numeric: ordinal | font-family: "serif" | z-index: 1.0
  color: #AABBCC | color: rgb(1, 2, 300) | color: hsl(10 33% 50% / 0.175) | color: oklch(60% 0.2 20) | color: var(--a, red) | order: 2147483001
  background: none | background: #112233 0% 0% / 1px | background-position: left top | background-clip: text | border: none | border: 0px solid
  border-image: linear-gradient(red, blue 0.0% 50%) 1 | mask: linear-gradient(red, blue) | mask-composite: exclude | outline: 0px
  transform: translateZ(0) rotate(0.25turn) | scale: 1 | rotate: 0deg | translate: 0 0 | -webkit-transform: scale(4) | flex: 1 0px | flex: 1 1 0%
  animation: 2s linear | animation-timeline: view() | transition: top 300ms | transition-behavior: allow-discrete | aspect-ratio: 1 / 2
  text-decoration: 2px wavy red | text-decoration-line: underline | backdrop-filter: blur(2px) | -webkit-backdrop-filter: none | user-select: none
  content: "a , 0.50 #aabbcc" | grid-area: a / b | display: grid | --a: 300ms | --a: #FF0000 | --A: 0.50px  ,  0px | --b: | --b: { x: 1 } | --b: a /* c */ b`)

const GROUPS = lines(`
  @media screen | @media screen | @media print | @media (width >= 1px) | @media not all | @supports (backdrop-filter: none) | @supports (no: no)
  @layer | @layer one | @layer one | @layer two | @scope (.a) | @container style(--a: 300ms)`)

export const CUSTOM_PROPERTIES = ['--a', '--A', '--b']

const few = (item, maxLength, separator) => fc.array(item, { minLength: 1, maxLength }).map(all => all.join(separator))
const block = (head, body) => fc.tuple(head, body).map(([first, second]) => `${first} { ${second} }`)

/** Each sheet draws from a few of the parts, so that its rules repeat and override each other. */
export const randomSheet = fc
  .tuple(
    fc.shuffledSubarray(SELECTORS, { minLength: 2, maxLength: 5 }),
    fc.nat(DECLARATIONS.length - 1).map(start => DECLARATIONS.slice(start, start + 5)),
  )
  .chain(([selectors, declarations]) => {
    const priority = fc.constantFrom('', '', '', ' !important')
    const declaration = fc.tuple(fc.constantFrom(...declarations), priority).map(parts => `${parts.join('')};`)
    const group = body => block(fc.constantFrom(...GROUPS), body)
    const flat = few(declaration, 2, ' ')
    const nested = block(few(fc.constantFrom(...NESTED), 2, ', '), flat)
    const body = fc.oneof(flat, flat, fc.constant(''), few(fc.oneof(declaration, nested, group(nested)), 3, ' '))
    // Lowering gives a list as a parent to `:is()`, which forgives a selector that is unknown and has no prefix.
    const list = few(fc.constantFrom(...selectors), 3, ', ')
    const rule = block(list, body).filter(text => !/(:future|\.1\b|::before|::placeholder).*\{.*\{/.test(text))
    return few(fc.oneof(rule, rule, group(few(fc.oneof(rule, group(rule)), 2, ' '))), 10, '\n')
  })
