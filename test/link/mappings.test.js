import { deepStrictEqual } from 'node:assert'
import remapping from '@jridgewell/remapping'
import { decode, encode } from '@jridgewell/sourcemap-codec'
import fc from 'fast-check'
import t from 'tap'
import { Mappings } from '../../dist/bundler/text/mappings.js'
import { composeMaps } from '../../dist/bundler/text/source-map.js'

const NAMES = ['a', 'b', 'c']

function anyMap(sources, most) {
  const [source, number] = [fc.nat(sources.length - 1), fc.nat(most)]
  const segment = fc.oneof(
    fc.tuple(number),
    fc.tuple(number, source, fc.nat(3), number),
    fc.tuple(number, source, fc.nat(3), number, fc.nat(NAMES.length - 1)),
  )
  const sourcesContent = sources.map(name => `the text of ${name}`)
  return fc
    .array(fc.array(segment), { maxLength: 4 })
    .map(lines => ({ version: 3, sources, sourcesContent, names: NAMES, mappings: encode(lines) }))
}

const holds = (t, property) => t.doesNotThrow(() => fc.assert(property, { seed: 11, numRuns: 1000 }))
const withoutEmptyEnd = mappings => mappings.replace(/;+$/, '')

t.test('mappings are read and written as the usual codec does it', async t => {
  const again = ({ mappings }) =>
    deepStrictEqual(Mappings.decode(mappings).encode(), withoutEmptyEnd(encode(decode(mappings))))
  holds(t, fc.property(anyMap(['a.js', 'b.js'], 2 ** 29), again))
})

t.test('a chain of maps gives what the usual library gives', async t => {
  const essentials = ({ sources, sourcesContent, names, mappings }) => [
    sources,
    sourcesContent,
    names,
    withoutEmptyEnd(mappings),
  ]
  const chain = fc.tuple(anyMap(['last.js'], 9), anyMap([''], 9), anyMap(['./a.js', 'lib/../b.js'], 9))
  holds(
    t,
    fc.property(chain, maps => deepStrictEqual(essentials(composeMaps(maps)), essentials(remapping(maps, () => null)))),
  )
})
