import { readFileSync } from 'node:fs'
import t from 'tap'
import { globSync } from 'tinyglobby'
import { checkout } from '../support/project.js'

const read = patterns =>
  globSync(patterns, { cwd: checkout, absolute: true })
    .map(path => readFileSync(path, 'utf8'))
    .join('\n')

/** An id is the first argument of a function that makes a message, an `id` property, or a constant called `ID`. */
const ID =
  /(?:\b\w*(?:problem|failure|warn|warning|error|report|message|finding|fail)\(\s*|\bid: |\bID = )'([a-z][\w@.]*(?:-[\w@]+)+)'/gi

t.test('the docs list the id of every message', async t => {
  const ids = new Set(Array.from(read('{bundler,plugins,server}/**/*.ts').matchAll(ID), match => match[1]))
  const docs = read('docs/*.md')
  t.ok(ids.has('unknown-option') && ids.has('invalid-global'), 'the search finds ids')
  t.same(
    [...ids].filter(id => !docs.includes(`\`${id}\``)),
    [],
    'none is missing',
  )
})
