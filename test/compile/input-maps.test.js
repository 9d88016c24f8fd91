import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import t from 'tap'
import { transform } from '../../dist/server/index.js'
import { bundleFiles, idsOf } from './support.js'

const ORIGINAL = `type A = 1\n\n\nreport('here' as string)\n`
const compiled = await transform(ORIGINAL, { loader: 'ts', sourcemap: true, sourcefile: '../src/a b.ts' })

/** Where the output's `report` came from. */
function origin({ code, outputFiles }) {
  const map = new TraceMap(outputFiles.find(file => file.path.endsWith('.map')).text)
  const before = code.slice(0, code.indexOf('report(')).split('\n')
  const { source, line } = originalPositionFor(map, { line: before.length, column: before.at(-1).length })
  return [source, line, map.sourcesContent[map.resolvedSources.indexOf(source)]]
}

t.test('an inline map leads back to the first source', async t => {
  const url = `data:application/json;charset=utf-8;base64,${Buffer.from(compiled.map).toString('base64')}`
  const result = await bundleFiles(
    t,
    { 'lib/a.js': `${compiled.code}//# sourceMappingURL=${url}\n` },
    { sourcemap: true },
  )
  t.same(origin(result), ['../src/a b.ts', 4, ORIGINAL])
  t.equal(result.code.match(/sourceMappingURL/g).length, 1)
})

t.test('a linked map without contents has its sources read from disk', async t => {
  for (const sourcesContent of [undefined, [null]]) {
    const files = {
      'lib/a.js': `${compiled.code}//# sourceMappingURL=../maps/a%20b.map`,
      'maps/a b.map': JSON.stringify({ ...JSON.parse(compiled.map), sourcesContent }),
      'src/a b.ts': ORIGINAL,
    }
    t.same(origin(await bundleFiles(t, files, { sourcemap: true, minify: true })), ['../src/a b.ts', 4, ORIGINAL])
  }
})

t.test('every step of compiling keeps the line', async t => {
  const source = `class A { accessor b_ = { ...c } }\nDEV: f(\n1)\nreport(new A(), VALUE)`
  const options = {
    sourcemap: true,
    target: 'es5',
    dropLabels: ['DEV'],
    mangleProps: /_$/,
    define: { VALUE: '[1]' },
    lineLimit: 20,
  }
  t.same(origin(await bundleFiles(t, { 'a.ts': source }, options)), ['../a.ts', 4, source])
})

t.test('a broken map is a warning, and a comment in a string is not a comment', async t => {
  const broken = await bundleFiles(t, { 'a.js': '//# sourceMappingURL=a.map', 'a.map': '{' }, { sourcemap: true })
  t.same(idsOf(broken.warnings), ['invalid-source-mappings'])
  const quoted = await bundleFiles(t, { 'a.js': 'report(`\n//# sourceMappingURL=a.map`)' })
  t.same(quoted.run(), ['\n//# sourceMappingURL=a.map'])
})
