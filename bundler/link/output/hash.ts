import { hash } from 'node:crypto'
import { relative } from 'node:path'
import { withForwardSlashes } from '../../paths.ts'
import { findComponents } from '../graph/walks.ts'
import type { Output } from './output.ts'

const HASH_LENGTH = 8
const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'
export const PLACEHOLDER = /~\$[\da-z]{4}\$~/g

/** As long as a hash, so that putting the hash in its place moves nothing that a source map points at. */
export const placeholderFor = (index: number): string => `~$${index.toString(36).padStart(4, '0')}$~`

/**
 * Puts the hashes into paths and texts. A hash covers an output and all that it refers to, however indirectly, and
 * nothing else. Outputs that refer to each other in a cycle are digested together.
 */
export function applyHashes(outputs: readonly Output[], outdir: string): void {
  if (!outputs.some(output => output.path.includes(output.placeholder))) return
  const digests = new Map<Output, string>()
  const hashes = new Map<string, string>()
  const taken = new Set<string>()
  for (const cycle of findComponents(outputs, output => output.references)) {
    for (const output of cycle) digests.set(output, digestAlone(output, outdir))
    const lines = cycle.map(output => [output, ...output.references].map(at => digests.get(at)).join())
    const together = hash('sha1', lines.toSorted().join())
    cycle.forEach((output, index) => {
      let digest = hash('sha1', lines[index] + together)
      // Scripts with the same text are still two modules, each with its own state.
      while (output.language === 'js' && taken.has(digest)) digest = hash('sha1', digest)
      taken.add(digest)
      digests.set(output, digest)
      hashes.set(output.placeholder, shortHash(digest))
    })
  }
  for (const output of outputs) {
    const known = new Set([output, ...output.references].map(at => at.placeholder))
    const fill = (text: string): string =>
      text.replace(PLACEHOLDER, mark => (known.has(mark) && hashes.get(mark)) || mark)
    output.path = fill(output.path)
    if (typeof output.contents === 'string') output.contents = fill(output.contents)
  }
}

/** A file that refers to nothing is named at once, so that the minifier sees its true URL and may compute with it. */
export function hashAsset(asset: Output): void {
  asset.path = asset.path.replaceAll(asset.placeholder, shortHash(asset.contents))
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

function shortHash(seed: string | Uint8Array): string {
  return [...hash('sha1', seed, 'buffer').subarray(0, HASH_LENGTH)].map(byte => BASE32[byte % BASE32.length]).join('')
}
