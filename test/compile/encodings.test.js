import t from 'tap'
import { bundleFiles } from './support.js'

const legacy = text => Buffer.from(text, 'latin1')

t.test('Windows-1252 is read in any source, and the first such byte is named', async t => {
  const { run, warnings } = await bundleFiles(t, {
    'main.ts': legacy(
      `import a from './a.json'; import b from './b.txt'; import c from 'c'\nreport('caf\xe9', a, b, c)`,
    ),
    'a.json': legacy('"\x80 5"'),
    'b.txt': Buffer.concat([Buffer.from('\ufeffnaïve 😀 '), legacy('\x93quoted\x94')]),
    'node_modules/c/index.js': legacy(`export default '\xa9'`),
  })
  t.same(run(), ['café', '€ 5', 'naïve 😀 “quoted”', '©'])
  const places = warnings.map(({ id, location }) => `${id} ${location.file}:${location.line}`)
  t.same(places.sort(), ['unknown-charset a.json:1', 'unknown-charset b.txt:1', 'unknown-charset main.ts:2'])
})
