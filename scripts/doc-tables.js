// The parts of the docs that are copies of a table in the source. Each stands between two comments that name it.
import { readFileSync } from 'node:fs'
import { MESSAGES } from '../dist/bundler/messages/ids.js'
import { VITE_OPTIONS } from '../dist/server/config/vite/options/table.js'

const table = (heads, rows) =>
  [`| ${heads.join(' | ')} |`, `|${'---|'.repeat(heads.length)}`]
    .concat(rows.map(cells => `| ${cells.map(cell => cell.replaceAll('|', '\\|')).join(' | ')} |`))
    .join('\n')

function messageTables() {
  const sections = Object.entries(MESSAGES).map(([subject, causes]) => {
    const rows = Object.entries(causes).map(([id, cause]) => [`\`${id}\``, cause])
    return `### ${subject}\n\n${table(['id', 'cause'], rows)}`
  })
  return sections.join('\n\n')
}

function viteTables() {
  const fates = {
    translated: ['Honoured', 'in devsrv'],
    needless: ['Not needed', 'why'],
    refused: ['Not honoured', 'instead'],
  }
  const sections = Object.entries(fates).map(([fate, [title, head]]) => {
    const rows = VITE_OPTIONS.filter(row => row.fate === fate).map(({ names, text }) => [
      names.replace(/\S+/g, '`$&`').replaceAll(',', ', '),
      text,
    ])
    return `### ${title}\n\n${table(['option', head], rows)}`
  })
  return sections.join('\n\n')
}

const PARTS = [
  { page: 'docs/messages.md', name: 'messages', write: messageTables },
  { page: 'docs/vite.md', name: 'options', write: viteTables },
]

/** Each such page, as it is and as it should be. */
export function pagesWithTables() {
  return PARTS.map(({ page, name, write }) => {
    const url = new URL(`../${page}`, import.meta.url)
    const text = readFileSync(url, 'utf8')
    const [before, , after] = text.split(new RegExp(`<!-- /?${name} -->`))
    return { page, url, text, current: `${before}<!-- ${name} -->\n\n${write()}\n\n<!-- /${name} -->${after}` }
  })
}
