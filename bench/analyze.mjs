// Times each way to read a script, in CPU time of a fresh process: loading and warming up are what a start pays for.
// Usage: node bench/analyze.mjs [--rounds 5]
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'
import { parseDefines } from '../dist/bundler/analyze/defines.js'
import { skim } from '../dist/bundler/analyze/skim/skim.js'
import { skimModuleSyntax } from '../dist/bundler/analyze/skim/statements.js'
import { Tokens, unlessInDoubt } from '../dist/bundler/analyze/skim/tokens.js'
import { measureNesting } from '../dist/bundler/compile/nesting.js'
import { parse } from '../dist/bundler/syntax/parse.js'
import { findUsage } from '../dist/bundler/syntax/usage.js'
import { component } from './app.mjs'
import { median } from './race-work.mjs'

const require = createRequire(import.meta.url)
const range = (length, make) => Array.from({ length }, (_, index) => make(index))

function packageFiles(folder, pattern = /\.js$/) {
  const home = new URL(`../node_modules/${folder}/`, import.meta.url)
  const names = readdirSync(home).filter(name => pattern.test(name))
  return names.map(name => readFileSync(new URL(name, home), 'utf8'))
}

const INPUTS = {
  '1,000 components': () => {
    const { transformSync } = require('oxc-transform')
    return range(1000, index => transformSync('part.tsx', component(index, { total: 1000 })).code)
  },
  'lodash-es': () => packageFiles('lodash-es'),
  three: () => packageFiles('three/build', /^three\.(core|module)\.js$/),
  'a barrel of 10,000': () => [range(10_000, n => `export { default as Icon${n} } from './Icon${n}.js';\n`).join('')],
}

const defines = parseDefines({ 'process.env.NODE_ENV': '"development"' })
let lexer
const READERS = {
  lexer: code => (lexer ??= require('es-module-lexer')).parse(code),
  tokens: code => unlessInDoubt(() => new Tokens(code)),
  'tokens and statements': code => unlessInDoubt(() => skimModuleSyntax(new Tokens(code))),
  skimmer: code => skim(code, defines),
  tree: code => findUsage(parse(code).program),
  'depth check': measureNesting,
}

const options = { rounds: { type: 'string', default: '5' } }
const { values, positionals } = parseArgs({ options, allowPositionals: true })

if (positionals.length > 0) {
  const scripts = INPUTS[positionals[0]]()
  const before = process.cpuUsage()
  for (const code of scripts) READERS[positionals[1]](code)
  const { user, system } = process.cpuUsage(before)
  console.log((user + system) / 1000)
} else {
  const once = (...names) => Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...names]))
  const time = (input, reader) => Math.round(median(range(Number(values.rounds), () => once(input, reader))))
  const rowOf = input => Object.fromEntries(Object.keys(READERS).map(reader => [reader, time(input, reader)]))
  console.table(Object.fromEntries(Object.keys(INPUTS).map(input => [input, rowOf(input)])))
}
