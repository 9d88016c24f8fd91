import { writeFileSync } from 'node:fs'
import { pagesWithTables } from './doc-tables.js'

for (const { url, current } of pagesWithTables()) writeFileSync(url, current)
