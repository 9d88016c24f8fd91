import { hash } from 'node:crypto'
import { relative } from 'node:path'
import { shortHash } from '../../options/output-names.ts'
import { withForwardSlashes } from '../../paths.ts'
import { findComponents } from '../graph/walks.ts'
import type { Output, Written } from './output.ts'

export const PLACEHOLDER = /~\$[\da-z]+\$~/g

const MARKS_LENGTH = '~$$~'.length

/** As long as a hash, so that putting the hash in its place moves nothing that a source map points at. */
export const placeholderFor = (index: number, length: number): string =>
  `~$${index.toString(36).padStart(length - MARKS_LENGTH, '0')}$~`

/** The hash of each output that waits for one. */
export type Hashes = ReadonlyMap<Output, string>

/**
 * A hash covers an output and all that it refers to, however indirectly, and nothing else. Outputs that refer to each
 * other in a cycle are digested together.
 */
export function findHashes(written: readonly Written[], outdir: string): Hashes {
  const hashes = new Map<Output, string>()
  if (!written.some(({ file }) => file.placeholder)) return hashes
  const byFile = new Map(written.map(one => [one.file, one]))
  const referred = ({ references }: Written): Written[] => [...references].flatMap(file => byFile.get(file) ?? [])
  const digests = new Map<Written, string>()
  const taken = new Set<string>()
  for (const cycle of findComponents(written, referred)) {
    for (const one of cycle) digests.set(one, digestAlone(one, outdir))
    const lines = cycle.map(one => [one, ...referred(one)].map(at => digests.get(at)).join())
    const together = hash('sha1', lines.toSorted().join())
    cycle.forEach((one, index) => {
      const { file } = one
      let digest = hash('sha1', lines[index] + together)
      // Scripts with the same text are still two modules, each with its own state.
      while (file.kind === 'script' && taken.has(digest)) digest = hash('sha1', digest)
      taken.add(digest)
      digests.set(one, digest)
      if (file.placeholder) hashes.set(file, shortHash(digest, file.placeholder.length))
    })
  }
  return hashes
}

/** Puts in the hashes of `files`. Any other text that looks like a placeholder is the user's own. */
export function fillHashes(text: string, files: Iterable<Output>, hashes: Hashes): string {
  const known = new Map(Array.from(files, file => [file.placeholder, hashes.get(file)]))
  return hashes.size > 0 ? text.replace(PLACEHOLDER, mark => known.get(mark) ?? mark) : text
}

export const finalPath = (file: Output, hashes: Hashes): string => fillHashes(file.path, [file], hashes)

/** Placeholders are numbered in the order that outputs were made, which must not leak into a hash. */
function digestAlone({ file, contents, map, legalText, references }: Written, outdir: string): string {
  const numbers = new Map([...references].map((to, index) => [to.placeholder, `[${index}]`]))
  numbers.set(file.placeholder, '[hash]')
  const neutral = (text: string): string => text.replace(PLACEHOLDER, mark => numbers.get(mark) ?? mark)
  const body = hash('sha1', typeof contents === 'string' ? neutral(contents) : contents)
  const name = neutral(withForwardSlashes(relative(outdir, file.path)))
  return hash('sha1', JSON.stringify([name, body, legalText, map]))
}
