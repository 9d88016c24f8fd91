import { hash } from 'node:crypto'
import { relative } from 'node:path'
import { withForwardSlashes } from '../../paths.ts'
import { postOrder } from '../../scan/traverse.ts'
import type { Output } from './output.ts'

const HASH_LENGTH = 8
const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'
export const PLACEHOLDER = /~\$[\da-z]{4}\$~/g

/** As long as a hash, so that putting the hash in its place moves nothing that a source map points at. */
export const placeholderFor = (index: number): string => `~$${index.toString(36).padStart(4, '0')}$~`

/**
 * Puts the hashes into paths and texts. A hash covers an output and all that it refers to, however indirectly, and
 * nothing else; so it is well defined in a cycle too.
 */
export function applyHashes(outputs: readonly Output[], outdir: string): void {
  const hashed = outputs.filter(output => output.path.includes(output.placeholder))
  if (hashed.length === 0) return
  const digests = new Map<Output, string>()
  const digestOf = (output: Output): string => {
    const digest = digests.get(output) ?? digestAlone(output, outdir)
    digests.set(output, digest)
    return digest
  }
  const hashes = new Map<string, string>()
  const taken = new Set<string>()
  for (const output of hashed) {
    const order = postOrder([output], at => at.references)
    const positions = new Map(order.map((at, index) => [at, index]))
    let seed = order.map(at => `${digestOf(at)} ${[...at.references].map(to => positions.get(to))}`).join('\n')
    // Scripts with the same text are still two modules, each with its own state.
    while (output.language === 'js' && taken.has(seed)) seed += '+'
    taken.add(seed)
    hashes.set(output.placeholder, shortHash(seed))
  }
  for (const output of outputs) {
    const known = new Set([output, ...output.references].map(at => at.placeholder))
    const fill = (text: string): string =>
      text.replace(PLACEHOLDER, mark => (known.has(mark) && hashes.get(mark)) || mark)
    output.path = fill(output.path)
    if (typeof output.contents === 'string') output.contents = fill(output.contents)
  }
}

/** Placeholders are numbered in the order that outputs were made, which must not leak into a hash. */
function digestAlone({ path, placeholder, contents, map, legalText, references }: Output, outdir: string): string {
  const numbers = new Map([...references].map((to, index) => [to.placeholder, `[${index}]`]))
  numbers.set(placeholder, '[hash]')
  const neutral = (text: string): string => text.replace(PLACEHOLDER, mark => numbers.get(mark) ?? mark)
  const body = hash('sha1', typeof contents === 'string' ? neutral(contents) : contents)
  const name = neutral(withForwardSlashes(relative(outdir, path)))
  return hash('sha1', JSON.stringify([name, body, legalText, map]))
}

function shortHash(seed: string): string {
  return [...hash('sha1', seed, 'buffer').subarray(0, HASH_LENGTH)].map(byte => BASE32[byte % BASE32.length]).join('')
}
