import { readFileSync } from 'node:fs'
import t from 'tap'
import { globSync } from 'tinyglobby'
import { MESSAGES } from '../../dist/bundler/messages/ids.js'
import { pagesWithTables } from '../../scripts/doc-tables.js'
import { checkout } from '../support/project.js'

t.test('each id is in the table once, and some message has it', async t => {
  const ids = Object.values(MESSAGES).flatMap(Object.keys)
  const source = globSync('{bundler,plugins,server}/**/*.ts', { cwd: checkout, absolute: true, ignore: '**/ids.ts' })
    .map(path => readFileSync(path, 'utf8'))
    .join('\n')
  t.same(ids, [...new Set(ids)])
  t.same(
    ids.filter(id => !source.includes(`'${id}'`)),
    [],
  )
})

t.test('the tables in the docs are those of the source', async t => {
  for (const { page, text, current } of pagesWithTables()) t.equal(text, current, `${page}: "npm run docs" writes it`)
})
