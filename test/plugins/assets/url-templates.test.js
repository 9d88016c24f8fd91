import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { assets } from '../../../dist/plugins/assets/assets.js'
import { createBuildProject } from '../../support/bundle.js'

const FILES = {
  'package.json': '{ "type": "module", "imports": { "#art/*": "./src/art/*" } }',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  'src/art/sun.bin': 'sun',
  'src/my art/sun.bin': 'spaced',
  'src/tile-sun.bin': 'tile',
  'node_modules/kit/art/sun.bin': 'kit',
}

/** Each template, the text of the file that it leads to, and the fragment of its URL. */
const FOUND = [
  ['./art/${name}.bin', 'sun'],
  ['art/${name}.bin', 'sun'],
  ['tile-${name}.bin', 'tile'],
  ['/src/art/${name}.bin', 'sun'],
  ['/src/art/${name + ".bin"}', 'sun'],
  ['@/art/${name}.bin', 'sun'],
  ['~/art/${name}.bin', 'sun'],
  ['#art/${name}.bin', 'sun'],
  ['kit/art/${name}.bin', 'kit'],
  ['./my%20art/${name}.bin', 'spaced'],
  ['./art/${name}.bin?v=${2}', 'sun'],
  ['./art/${name}.bin#${name}', 'sun', '#sun'],
  ['./art/sun.bin#${name}', 'sun', '#sun'],
]
const LEFT = { '/api/${name}.json': '/api/sun.json', '/${"package.json"}': '/package.json' }

t.test('a template finds its file wherever it starts', async t => {
  const urls = templates => `[${templates.map(template => `new URL(\`${template}\`, import.meta.url)`)}]`
  const main = `const name = 'sun'.slice(0)
    export const found = ${urls(FOUND.map(([template]) => template))}, left = ${urls(Object.keys(LEFT))}`
  const project = createBuildProject(t, { ...FILES, 'src/main.js': main })
  const options = { entryPoints: ['src/main.js'], outdir: 'out', format: 'esm', alias: { '~': './src' } }
  await project.build({ ...options, plugins: [assets()] })
  project.remove('src')
  project.remove('node_modules')
  const { found, left } = await import(pathToFileURL(project.path('out/main.js')))
  for (const [index, [template, text, fragment = '']] of FOUND.entries())
    t.same([readFileSync(found[index], 'utf8'), found[index].hash], [text, fragment], template)
  t.same(
    left.map(url => url.pathname),
    Object.values(LEFT),
  )
})
