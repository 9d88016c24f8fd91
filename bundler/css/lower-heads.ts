// lightningcss splits and wraps lists of selectors, which changes what they match and how strongly. So it is only asked
// how the target spells one pseudo-class, pseudo-element or prelude.
import { rewriteEach, type Lowering } from './lightning.ts'
import type { Block } from './statements.ts'
import { parseSheet } from './syntax.ts'
import { splitList, textOf, tokenize } from './tokens.ts'

type Head = Pick<Block, 'name' | 'head'>

const PREFIXED_PSEUDO =
  /(?<![\\:])(::(placeholder|selection|backdrop|file-selector-button)|:(fullscreen|any-link|autofill|placeholder-shown|read-(only|write)))(?![\w-])/gi

/** Gives the heads under which a block is to be printed, its own last. `written` is the text of the whole sheet. */
export function headLowerer(written: string, lowering: Lowering): (block: Block) => Head[] {
  const answers = new Map<string, string[]>()
  const ask = (head: string, body: string): string[] => {
    let heads = answers.get(head)
    if (!heads) {
      const [[plain], [css]] = [{}, lowering].map(options => rewriteEach([head + body], options))
      const nodes = css === plain ? [] : parseSheet(css).nodes
      answers.set(head, (heads = nodes.map(node => css.slice(node.start, node.head.end))))
    }
    return heads
  }
  const prefixedForms = new Map<string, string[]>()
  // A sheet that has a prefixed form has been through a tool that adds them.
  const prefixed = (head: string, body: string): string[] => {
    const forms =
      prefixedForms.get(head) ?? ask(head, body).filter(form => /^[:@]+-/.test(form) && !written.includes(form))
    prefixedForms.set(head, forms)
    return forms
  }

  /** Each is a rule of its own, for a browser drops a list that has another's prefix. */
  function prefixSelectors(list: string): Head[] {
    const pseudos = new Set(list.match(PREFIXED_PSEUDO))
    return [...pseudos].flatMap(pseudo =>
      prefixed(pseudo, '{b:0}').flatMap(form => {
        const selectors = splitList(tokenize(list)).map(tokens => textOf(tokens).trim())
        const respelt = selectors.map(one => one.replace(PREFIXED_PSEUDO, found => (found === pseudo ? form : found)))
        return { name: '', head: respelt.filter((one, at) => one !== selectors[at]).join(', ') }
      }),
    )
  }

  return block => {
    const { name, head } = block
    if (name === '') return [...prefixSelectors(head), block]
    if (name === 'keyframes') {
      const keywords = prefixed('@keyframes a', '{to{b:0}}').map(form => form.slice(1, -' a'.length))
      return [...keywords.filter(keyword => !written.includes(`@${keyword}`)).map(one => ({ name: one, head })), block]
    }
    const mayChange = name === 'media' ? /[<>=]|resolution/i.test(head) : name === 'supports'
    const [lowered] = mayChange ? ask(`@${name} ${head}`, '{a{b:0}}') : []
    if (!lowered) return [block]
    const prelude = lowered.slice(name.length + 1).trim()
    // Browsers that lack ranges also lack a `not` without a type.
    return [
      { name, head: name === 'media' ? prelude.replace(/(?<=^|,)not (?=\([^(]*\)(,|$))/g, 'not all and ') : prelude },
    ]
  }
}
