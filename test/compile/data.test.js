import fc from 'fast-check'
import t from 'tap'
import { toDataUrl } from '../../dist/bundler/compile/data/data-url.js'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, idsOf, reportsOf, runFiles } from './support.js'

t.test('JSON has named exports, and those that are not used go', async t => {
  const { code, run } = await bundleFiles(t, {
    'main.js': `import { version, 'a-b' as dashed, if as word, JSON as shadow } from './data.json'; report(version, dashed, word, shadow)`,
    'data.json': Buffer.from('\ufeff{ "version": 1, "a-b": 2, "if": 3, "JSON": 4, "secret": "unused" }', 'utf16le'),
  })
  t.same(run(), [1, 2, 3, 4])
  t.notMatch(code, 'unused')
})

t.test('any JSON comes out as JSON.parse reads it', async t => {
  const valueOf = async text =>
    reportsOf(`${(await transform(text, { loader: 'json' })).code}; report(module.exports)`)[0]
  const large = JSON.stringify({
    rows: Array.from({ length: 2000 }, (_, at) => ({ at, text: `it's \\ "${at}"\u2028` })),
  })
  const random = fc.sample(fc.json({ stringUnit: 'binary' }), { seed: 7, numRuns: 60 })
  for (const text of ['{ "__proto__": { "a": { "__proto__": 1 } }, "default": 1 }', '[-0, 1e999]', large, ...random]) {
    const [actual, expected] = [await valueOf(text), JSON.parse(text)]
    t.equal(JSON.stringify(actual), JSON.stringify(expected))
  }
  t.ok(Object.is((await valueOf('[-0]'))[0], -0))
})

t.test('a fault in JSON has its place, and numbers are strict', async t => {
  for (const text of ['{\n"a": 1,\n}', '[\n1,\n01]', '[\n\n.5]', '{\n\n// note\n}']) {
    const { errors } = await bundleFiles(t, { 'main.js': `import './a.json'`, 'a.json': text })
    t.match(errors, [{ id: 'invalid-json', location: { file: 'a.json', line: 3 } }])
  }
})

t.test('import attributes choose the loader, and with them JSON has only its default export', async t => {
  const files = { 'a.data': '{ "b": 1 }' }
  const source = ['json', 'text', 'bytes'].map(
    type => `import ${type} from './a.data' with { type: '${type}' }; report(${type})`,
  )
  t.same(await runFiles(t, { 'main.js': source.join('\n'), ...files }), [
    { b: 1 },
    files['a.data'],
    new TextEncoder().encode(files['a.data']),
  ])
  const named = await bundleFiles(t, {
    'main.js': `import { b } from './a.data' with { type: 'json' }; report(b)`,
    ...files,
  })
  t.equal(named.errors.length, 1)
  const unknown = await bundleFiles(t, { 'main.js': `import './a.js' with { type: 'yaml' }`, 'a.js': '' })
  t.same(idsOf(unknown.errors), ['unsupported-attribute'])
})

t.test('text, base64, binary and empty', async t => {
  const files = {
    'main.js': `report(require('./a.txt'), require('./a.b64'), [...require('./a.bin')], require('./a.none'))`,
    'a.txt': '\ufeffé\r\n',
    'a.b64': Buffer.from([255, 0]),
    'a.bin': Buffer.from([255, 0]),
    'a.none': 'not code',
  }
  const loader = { '.b64': 'base64', '.bin': 'binary', '.none': 'empty' }
  for (const platform of ['browser', 'node'])
    t.same(await runFiles(t, files, { loader, platform }), ['é\r\n', '/wA=', [255, 0], {}])
})

t.test('a data URL is the shorter of its two forms, and holds the same bytes', async t => {
  const files = {
    'main.js': `report(require('./a.svg'), require('./a.png'))`,
    'a.svg': '<svg fill="#f00"/>',
    'a.png': Buffer.from([137, 80]),
  }
  const urls = await runFiles(t, files, { loader: { '.svg': 'dataurl', '.png': 'dataurl' } })
  t.same(urls, ['data:image/svg+xml,<svg fill="%23f00"/>', 'data:image/png;base64,iVA='])
  const unit = fc.constantFrom(...'aaaaaaaaaaaaaaaaaaaa %2f#?\n\t\0é"')
  for (const text of fc.sample(fc.string({ unit, size: 'medium' }), { seed: 3, numRuns: 100 })) {
    t.equal(await (await fetch(toDataUrl(Buffer.from(text), 'a.txt'))).text(), text)
  }
})

t.test('a file without a loader is refused at its import', async t => {
  const { errors } = await bundleFiles(t, { 'main.js': `\nimport './a.xyz'`, 'a.xyz': '' })
  t.match(errors, [{ id: 'no-loader', location: { file: 'main.js', line: 2 } }])
})
