// Keeps the declarations that no entry's types lead to out of the package.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'))
const reached = new Set(Object.values(exports).flatMap(({ types }) => (types ? posix.normalize(types) : [])))
const all = new Set(readdirSync('dist', { recursive: true }).map(path => `dist/${path.replaceAll('\\', '/')}`))
for (const file of reached) {
  const text = all.has(file) ? readFileSync(file, 'utf8') : ''
  for (const [, stem] of text.matchAll(/['"](\.[^'"]+)\.[jt]s['"]/g))
    reached.add(posix.join(file, '..', `${stem}.d.ts`))
}
const unreached = [...all]
  .filter(file => file.endsWith('.d.ts') && !reached.has(file))
  .map(file => file.slice('dist'.length))
writeFileSync('dist/.npmignore', `${unreached.join('\n')}\n`)
