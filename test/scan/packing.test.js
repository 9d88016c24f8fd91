import t from 'tap'
import { compile } from '../../dist/bundler/compile/compile.js'
import { resolveSettings } from '../../dist/bundler/index.js'
import { pack, unpack } from '../../dist/bundler/scan/packing.js'
import { randomProgram } from '../link/random-graph.js'

/** Between them, these fill every field of a record. */
const SAMPLES = {
  'typed.tsx': `#!/usr/bin/env node\n'use client'\n/*! legal */ import data, * as all from './a.json' with { type: 'json' }
export enum Size { Small = 1, Large = 'l' }
export const isOn = true, same = all.thing, word = 'w\ud800', arrow = () => <b {...{ data }} />
export function identity(x) { return x }
export default class {}
using held = await import(word)
import.meta.hot.acceptExports(['same'])\n//# sourceURL=x`,
  'old.js': `exports.plain = function () {}\nvar r = require; r(eval)`,
  'forward.js': `module.exports = require('./old.js'); this`,
  'look.css': `/*! legal */ @import './other.css' layer(a); .a { composes: b from './b.css'; background: url(./a.png) }`,
  'data.json': '{ "a": 1, "__proto__": [2] }',
}
const LOADERS = { tsx: 'tsx', css: 'local-css', json: 'json' }
const plain = value => JSON.parse(JSON.stringify(value))

for (const [linker, options] of [
  ['hot', {}],
  ['static', { minify: true }],
  ['static', { keepNames: true, platform: 'node' }],
]) {
  t.test(`a record comes back as it was, for the ${linker} linker with ${JSON.stringify(options)}`, async t => {
    const settings = resolveSettings({ bundle: true, format: 'esm', ...options }, linker)
    const files = [SAMPLES, ...[1, 2, 3].map(randomProgram)].flatMap(Object.entries)
    for (const [id, contents] of files) {
      const key = { namespace: 'file', path: `/${id}`, suffix: '', with: {} }
      const loader = LOADERS[id.split('.').at(-1)] ?? 'js'
      const input = {
        id,
        key,
        contents,
        loader,
        resolveDir: '',
        maps: [],
        injected: [],
        pausesAt: [],
        compilerOptions: { strict: false },
      }
      const compiled = await compile(input, settings)
      t.ok(compiled.record, id)
      t.strictSame(plain(unpack(Buffer.from(pack(compiled)).toString(), input, compiled.problems)), plain(compiled))
    }
  })
}
