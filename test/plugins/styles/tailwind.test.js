import { mkdirSync, readdirSync, renameSync, utimesSync } from 'node:fs'
import { createRequire } from 'node:module'
import { basename } from 'node:path'
import { styles } from 'devsrv/plugins'
import { createKit } from 'devsrv/testing'
import t from 'tap'

const { Scanner } = createRequire(import.meta.url)('@tailwindcss/oxide')

const SETUPS = {
  'with no config': {},
  'in a PostCSS config': { '.postcssrc.json': '{ "plugins": { "@tailwindcss/postcss": {} } }' },
}

const FILES = {
  'main.js': 'import "./a.css"',
  'a.css': '@import "tailwindcss";',
  'src/one.html': '<p class="order-41">',
  'src/two.html': '<p class="order-42">',
  'src/.gitignore': 'ignored.html',
}

/** A kit under `start`, on files that were saved long ago. */
async function open(t, files, options) {
  const kit = createKit(styles(options), { ...FILES, ...files })
  t.teardown(() => kit.close())
  mkdirSync(kit.path('empty'))
  for (const name of ['', ...readdirSync(kit.path(), { recursive: true })]) utimesSync(kit.path(name), 1e9, 1e9)
  await kit.served('main.js')
  return { kit, css: () => kit.trace.findLast(call => call.result?.contents).result.contents }
}

for (const [name, files] of Object.entries(SETUPS)) {
  t.test(`Tailwind ${name} scans only the file that was edited`, async t => {
    const { kit, css } = await open(t, files)
    const walks = t.capture(Scanner.prototype, 'scan', Scanner.prototype.scan)
    const scans = t.capture(Scanner.prototype, 'scanFiles', Scanner.prototype.scanFiles)

    t.match(await kit.edit('src/one.html', '<p class="order-43">'), { page: 'update', rebuilt: ['a.css'] })
    t.match(css(), /order-42[^]*order-43/)
    t.same(
      scans().flatMap(({ args }) => args[0].map(({ file }) => basename(file))),
      ['one.html'],
    )
    t.match(await kit.edit('src/one.html', '<p class="order-42">some words'), { page: 'nothing' })

    // As editors save: beside the file, and then over it.
    renameSync(kit.path('src/two.html'), kit.path('src/two.html~'))
    renameSync(kit.path('src/two.html~'), kit.path('src/two.html'))
    await kit.edit('src/two.html', '<p class="order-44">')
    t.match(css(), 'order-44')

    scans()
    await kit.edit('src/pages/[id]/four.html', '<p class="order-46">')
    await kit.edit('src/three.html', '<p class="order-45">')
    await kit.edit('src/pages/[id]/five.html', '<p class="order-47">')
    t.match(css(), /order-45[^]*order-46[^]*order-47/)
    t.notMatch(JSON.stringify(scans().map(({ args }) => args)), /one\.html|main\.js/, 'nor for a new file')
    t.same(walks(), [])
  })

  t.test(`Tailwind ${name} has the classes of a build as files come and go`, async t => {
    const { kit, css } = await open(t, files)
    await kit.edit('src/ignored.html', '<p class="order-50">')
    await kit.edit('empty/new.html', '<p class="order-51">')
    await kit.edit('empty/new.html', '<p class="order-51 order-52">')
    await kit.edit('src/two.html', null)
    await kit.edit('src/two.html', '<p class="order-42 order-53">')
    await kit.edit('src/view.pug', 'p')
    await kit.edit('src/view.pug', 'p.order-54')
    const classes = text => text.match(/order-\d+/g)
    const expected = [41, 42, 51, 52, 53, 54].map(order => `order-${order}`)
    t.same(classes(css()), expected)
    t.same(classes((await kit.build()).outputs['main.css']), expected)
  })
}

t.test('the plugins after Tailwind see its output, and Tailwind keeps its options', async t => {
  const shift = { postcssPlugin: 'shift', Once: root => root.walkDecls('order', node => void (node.value += '0')) }
  const plain = await open(t, {}, { postcss: { plugins: ['@tailwindcss/postcss', shift] } })
  await plain.kit.edit('src/one.html', '<p class="order-43">')
  t.match(plain.css(), 'order: 430')

  const tailwind = ['@tailwindcss/postcss', { optimize: true }]
  const optimized = await open(t, {}, { postcss: { plugins: [tailwind] } })
  await optimized.kit.edit('src/one.html', '<p class="order-43">')
  t.match(optimized.css(), '.order-43{order:43}')
})
