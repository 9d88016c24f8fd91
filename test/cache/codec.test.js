import { deepStrictEqual } from 'node:assert'
import fc from 'fast-check'
import t from 'tap'
import { decode, encode } from '../../dist/bundler/cache/codec.js'

const withoutUnset = value => {
  if (Array.isArray(value)) return value.map(withoutUnset)
  if (value?.constructor !== Object) return value
  const entries = Object.entries(value).filter(([, item]) => item !== undefined)
  return Object.fromEntries(entries.map(([name, item]) => [name, withoutUnset(item)]))
}

t.test('a value comes back as it was, whether or not JSON can hold it', async t => {
  const halfPair = fc.constant('\ud800')
  const values = [
    fc.boolean(),
    fc.double(),
    fc.string({ unit: 'binary' }),
    halfPair,
    fc.constantFrom(null, undefined, -0),
  ]
  const anything = fc.anything({
    values,
    key: fc.constantFrom('a', 'b', 'é'),
    withMap: true,
    withSet: true,
    maxDepth: 3,
  })
  const property = fc.property(anything, value =>
    deepStrictEqual(withoutUnset(decode(Buffer.from(encode([value])))), withoutUnset([value])),
  )
  t.doesNotThrow(() => fc.assert(property, { seed: 3, numRuns: 2000 }))
})
