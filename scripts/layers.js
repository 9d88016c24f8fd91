// Finds the imports that run upward, or in a circle. Types count.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { parseSync } from 'oxc-parser'

/**
 * From the top down. A part imports only from the rows below its own, so those of one row do not know each other.
 * A path belongs to the longest part that it starts with.
 */
const LAYERS = [
  ['server/index.ts', 'server/testing.ts', 'server/launch/', 'server/require/'],
  ['server/cli/', 'server/testing/', 'server/released-types.ts'],
  ['server/dev/'],
  ['server/library/', 'server/runner/'],
  ['server/app/', 'server/channel/', 'server/inspector/'],
  ['server/config/'],
  ['server/api/'],
  ['server/watch/'],
  ['server/http/'],
  ['plugins/'],
  ['bundler/index.ts', 'bundler/public.ts'],
  ['bundler/api/'],
  ['bundler/hot/', 'bundler/link/'],
  ['bundler/scan/', 'bundler/sheets/'],
  ['bundler/cache/', 'bundler/host/'],
  ['bundler/compile/'],
  ['bundler/analyze/', 'bundler/css/', 'bundler/resolve/'],
  ['bundler/records/', 'bundler/syntax/'],
  ['bundler/options/'],
  ['bundler/messages/'],
  ['bundler/text/', 'bundler/native-library.ts'],
  ['bundler/extend.ts', 'bundler/lazy-library.ts', 'bundler/paths.ts', 'bundler/user-cache.ts'],
  ['client-runtime/'],
]

const PARTS = LAYERS.flatMap((names, row) => names.map(name => ({ name, row }))).sort(
  (a, b) => b.name.length - a.name.length,
)

const partOf = file => PARTS.find(({ name }) => file.startsWith(name))

function importsOf(root, file) {
  const text = readFileSync(join(root, file), 'utf8')
  const { staticImports, staticExports } = parseSync(file, text).module
  const requests = [...staticImports, ...staticExports.flatMap(({ entries }) => entries)]
  // This form is a type as often as a call, and the parser lists only the calls.
  const called = Array.from(text.matchAll(/\bimport\('(\.[^']+\.c?ts)'\)/g), match => match[1])
  const specifiers = [...requests.flatMap(({ moduleRequest }) => moduleRequest?.value ?? []), ...called]
  return [...new Set(specifiers)].filter(path => path.startsWith('.')).map(path => posix.join(file, '..', path))
}

function findCircles(imports) {
  const circles = []
  const done = new Set()
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file])
    else if (!done.has(file)) {
      for (const target of imports.get(file) ?? []) visit(target, [...way, file])
      done.add(file)
    }
  }
  for (const file of imports.keys()) visit(file, [])
  return circles
}

/** One line for each fault in the source below `root`. */
export function findLayerFaults(root) {
  const files = ['bundler', 'client-runtime', 'plugins', 'server']
    .flatMap(top => readdirSync(join(root, top), { recursive: true }).map(path => `${top}/${path}`))
    .map(path => path.replaceAll('\\', '/'))
    .filter(path => /\.c?ts$/.test(path))
  const imports = new Map(files.sort().map(file => [file, importsOf(root, file)]))
  const faults = findCircles(imports).map(circle => `These import each other: ${circle.join(' → ')}`)
  for (const [file, targets] of imports) {
    const part = partOf(file)
    if (!part) faults.push(`${file} is in no layer. Give its folder a row in scripts/layers.js`)
    for (const target of part ? targets : []) {
      const other = partOf(target)
      if (other && other !== part && other.row <= part.row)
        faults.push(`${file} imports ${target}, which is not below it`)
    }
  }
  return faults
}
