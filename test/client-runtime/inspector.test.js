import fc from 'fast-check'
import t from 'tap'
import { sizeTree, trailTo } from '../../dist/client-runtime/inspector/size-tree.js'
import { squarify } from '../../dist/client-runtime/inspector/squarify.js'

const RUNS = { seed: 7, numRuns: 200 }
const SLACK = 1e-4
const total = numbers => numbers.reduce((sum, number) => sum + number, 0)

t.test('tiles fill their box in proportion, and never overlap', async t => {
  const side = fc.integer({ min: 1, max: 2000 })
  const overlap = (a, b, start, size) => Math.min(a[start] + a[size], b[start] + b[size]) - Math.max(a[start], b[start])
  const shared = (a, b) => Math.max(0, overlap(a, b, 'x', 'width')) * Math.max(0, overlap(a, b, 'y', 'height'))
  const holds = (weights, width, height) => {
    const whole = { x: 3, y: 24, width, height }
    const boxes = squarify(
      weights.sort((a, b) => b - a),
      whole,
    )
    return weights.every((weight, at) => {
      const isInProportion = Math.abs(shared(boxes[at], whole) - (weight / total(weights)) * width * height) < SLACK
      return isInProportion && boxes.slice(0, at).every(other => shared(boxes[at], other) < SLACK)
    })
  }
  t.doesNotThrow(() =>
    fc.assert(fc.property(fc.array(fc.integer({ min: 1, max: 1e7 }), { maxLength: 40 }), side, side, holds), RUNS),
  )
})

t.test('equal weights make squares', async t => {
  const boxes = squarify([1, 1, 1, 1], { x: 0, y: 0, width: 10, height: 10 })
  t.same(
    boxes.map(({ width, height }) => [width, height]),
    Array.from({ length: 4 }, () => [5, 5]),
  )
})

t.test('the tree of sizes loses no byte, and each place in it is found by its key', async t => {
  const packages = [
    { kind: 'app', name: 'app', folder: '' },
    { kind: 'package', name: 'a', folder: 'node_modules/a/' },
    { kind: 'package', name: 'b', folder: 'node_modules/a/node_modules/b/' },
  ]
  const module = fc
    .tuple(fc.nat(2), fc.array(fc.constantFrom('x', 'xy', 'z'), { maxLength: 3 }), fc.nat(5), fc.nat(1000))
    .map(([index, folders, name, bytes]) => ({
      id: packages[index].folder + [...folders, `${name}.js`].join('/'),
      package: index,
      bytes,
    }))
  const holds = modules => {
    const root = sizeTree({ modules, packages })
    const isSound = node =>
      node.children.length === 0 ||
      (trailTo(root, node.key).at(-1) === node &&
        node.bytes === total(node.children.map(child => child.bytes)) &&
        node.children.every(isSound))
    return isSound(root) && root.bytes === total(modules.map(({ bytes }) => bytes))
  }
  t.doesNotThrow(() =>
    fc.assert(fc.property(fc.uniqueArray(module, { selector: ({ id }) => id, maxLength: 40 }), holds), RUNS),
  )
})
