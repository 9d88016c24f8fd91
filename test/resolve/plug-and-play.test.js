import { crc32, deflateRawSync } from 'node:zlib'
import t from 'tap'
import { bundleFiles, idsOf } from '../compile/support.js'

/** Little-endian fields, each given as its size in bytes and its value. */
const fields = (...pairs) =>
  Buffer.concat(pairs.map(([size, value]) => Buffer.from(Array.from({ length: size }, (_, at) => value / 256 ** at))))

function zipOf(files) {
  let body = Buffer.alloc(0)
  let directory = Buffer.alloc(0)
  for (const [path, text] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(path), deflateRawSync(text)]
    const sizes = [
      [4, packed.length],
      [4, text.length],
      [2, name.length],
      [2, 0],
    ]
    const common = fields([2, 20], [2, 0], [2, 8], [4, 0], [4, crc32(text)], ...sizes)
    directory = Buffer.concat([
      directory,
      fields([4, 0x02014b50], [2, 20]),
      common,
      fields([10, 0], [4, body.length]),
      name,
    ])
    body = Buffer.concat([body, fields([4, 0x04034b50]), common, name, packed])
  }
  const count = [2, Object.keys(files).length]
  return Buffer.concat([
    body,
    directory,
    fields([4, 0x06054b50], [4, 0], count, count, [4, directory.length], [4, body.length], [2, 0]),
  ])
}

const entry = (packageLocation, dependencies = {}) => ({
  packageLocation,
  packageDependencies: Object.entries(dependencies),
})

const manifest = JSON.stringify({
  packageRegistryData: [
    [null, [[null, entry('./', { view: 'virtual:1', renamed: ['core', 'npm:2'] })]]],
    [
      'view',
      [['virtual:1', entry('./.yarn/__virtual__/view-1/0/cache/view.zip/node_modules/view/', { core: 'npm:2' })]],
    ],
    ['core', [['npm:2', entry('./.yarn/cache/core.zip/node_modules/core/')]]],
  ],
})

const cache = {
  '.yarn/cache/view.zip': zipOf({
    'node_modules/view/package.json': '{ "exports": { "import": "./lib/view.js" }, "browser": { "fs": false } }',
    'node_modules/view/lib/view.js': `import 'core'; import 'fs'; import './part'`,
    'node_modules/view/lib/part.js': `report('part')`,
  }),
  '.yarn/cache/core.zip': zipOf({ 'node_modules/core/index.js': `report('core')` }),
}

t.test("Yarn's packages are found by its table and read from their archives", async t => {
  const forms = { '.pnp.data.json': manifest, '.pnp.cjs': `const RAW_RUNTIME_STATE = '${manifest}'; throw 1` }
  for (const [name, text] of Object.entries(forms)) {
    const result = await bundleFiles(t, { 'src/main.js': `import 'view'; import 'renamed'`, [name]: text, ...cache })
    t.same(result.run(), ['core', 'part'], name)
  }
})

t.test('a package that is not a dependency is not found', async t => {
  const { errors } = await bundleFiles(t, { 'main.js': `import 'core'`, '.pnp.data.json': manifest, ...cache })
  t.same(idsOf(errors), ['unresolved-import'])
})
