import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import t from 'tap'
import { analyze } from '../../dist/bundler/analyze/analyze.js'
import { resolveSettings } from '../../dist/bundler/options/settings.js'
import { bundleFiles } from '../compile/support.js'

const OPTIONS = { bundle: true, minify: true, define: { 'process.env.NODE_ENV': '"production"' } }
const FILLER = `// ${'x'.repeat(50)}\n`.repeat(2000)

const outlineOf = (code, isInPackage) =>
  analyze(code, { settings: resolveSettings(OPTIONS, 'static'), isInPackage, isWellFormed: true }).script.outline
const isSkimmed = code => outlineOf(code, true).names.length === 0

t.test("the outline of React's renderer from its tokens covers the one from its tree", async t => {
  const path = createRequire(import.meta.url)
    .resolve('react-dom')
    .replace(/index\.js$/, 'cjs/react-dom-client.production.js')
  const code = readFileSync(path, 'utf8')
  const [skimmed, parsed] = [outlineOf(code, true), outlineOf(code, false)]
  t.equal(skimmed.statements.length, 3)
  const missing = (names, list) => names.filter(name => !list.includes(name))
  t.same(missing(parsed.globalNames, skimmed.globalNames), [])
  t.same(missing([...parsed.innerNames, ...parsed.names.map(({ name }) => name)], skimmed.innerNames), [])
  t.match(skimmed, { legalComments: parsed.legalComments, directives: parsed.directives })
})

globalThis.shared = ['global']

/** With whether tokens are enough for it. */
const BODIES = [
  [`var require_small = 'own', small = require('./small.js'); exports.value = [require_small, small]`, true],
  [`var list = [...shared]; exports.value = list // a comment`, true],
  [`var own = 1; if (process.env.NODE_ENV !== 'production') require('missing'); exports.value = own`, true],
  [`var own = this; exports.value = [own === exports, (function () { return this })()]`, true],
  [`var own = 1; exports.value = own; return; exports.value = 2`, true],
  [`var own = 1; exports.value = eval('own')`, false],
  [`const { exports } = { exports: 1 }; module.exports = { value: exports }`, false],
  [`var own = 1; try { require('missing') } catch { exports.value = own }`, false],
]

t.test('a large CommonJS file of a package does the same, whether or not it is parsed', async t => {
  for (const [body, isEnough] of BODIES) {
    const code = `/*! The licence */\n'use strict';\n${FILLER}${body}`
    t.equal(isSkimmed(code), isEnough, body)
    const outcomes = []
    for (const folder of ['node_modules/lib', 'lib']) {
      const files = {
        'main.js': `import { value } from './${folder}/large.js'\nconst shared = [Math.PI]\nreport(value, shared, shared)`,
        [`${folder}/large.js`]: code,
        [`${folder}/small.js`]: `module.exports = 'small'`,
      }
      const built = await bundleFiles(t, files, OPTIONS)
      outcomes.push([built.run(), built.code.includes('The licence')])
    }
    t.same(outcomes[0], outcomes[1])
  }
  t.notOk(isSkimmed(`${FILLER}var own = 1; exports.value = own`), 'sloppy code is parsed')
})
