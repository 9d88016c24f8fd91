// The sources of three, copied several times into one app. Every export is kept, so there is little to shake out.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { writeShell } from './app.mjs'

// Three.js passes the core on with `export *`, but Rsbuild drops those names from a namespace that is kept whole.
const importsOf = copy =>
  `import * as ${copy} from './${copy}/Three.js'\nimport * as ${copy}Core from './${copy}/Three.Core.js'\n`

export function writeApp(root, { total, work }) {
  const put = writeShell(root, [])
  const copies = Array.from({ length: total }, (_, i) => `copy${i}`)
  for (const copy of copies) cpSync(join(work, 'node_modules/three/src'), join(root, 'src', copy), { recursive: true })
  put(
    'src/main.tsx',
    `${copies.map(importsOf).join('')}
const copies = [${copies.map(copy => `{ ...${copy}Core, ...${copy} }`).join(', ')}]
Object.assign(globalThis, { copies })
for (const [i, three] of copies.entries()) {
  const textContent = \`part \${new three.Vector3(i, 0, 0).length()}\`
  document.body.append(Object.assign(document.createElement('b'), { id: \`label\${i}\`, textContent }))
}
`,
  )
}
