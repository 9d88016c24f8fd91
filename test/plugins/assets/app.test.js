import t from 'tap'
import { COMMANDS, openApp, styleOf } from '../../support/app.js'

const LARGE = 'x'.repeat(5000)
const section = (id, ...bytes) => [id, bytes.length, ...bytes]
const name = text => [text.length, ...Buffer.from(text)]

/** Exports `next(n)`, which is `step() + n`, and imports `step` from `./step.js`. */
const WASM = Buffer.from([
  ...Buffer.from('\0asm\x01\0\0\0'),
  ...section(1, 2, 0x60, 0, 1, 0x7f, 0x60, 1, 0x7f, 1, 0x7f),
  ...section(2, 1, ...name('./step.js'), ...name('step'), 0, 0),
  ...section(3, 1, 1),
  ...section(7, 1, ...name('next'), 0, 1),
  ...section(10, 1, 7, 0, 0x10, 0, 0x20, 0, 0x6a, 0x0b),
])

const FILES = {
  'index.html':
    '<p id="inline"></p><p id="linked"></p><p id="spaced"></p><script type="module" src="/src/main.js"></script>',
  'src/main.js': `
    import large from './LOGO.PNG'
    import small from './small.png'
    import forced from './LOGO.PNG?inline'
    import kept from './small.png?no-inline'
    import scriptUrl from './step.js?url'
    import scriptText from './step.js?raw'
    import sprite from './sprite.svg'
    import css from './inline.css?inline'
    import cssUrl from './linked.less?url'
    import init from './add.wasm?init'
    import { next } from './add.wasm'
    import { flag } from 'flags'
    import './spaced.css'

    const icon = name => new URL(\`./icons/\${name}.png\`, import.meta.url)
    const urls = { large, small, forced, kept, scriptUrl, sprite, flag, icon: icon('b'), data: new URL('data.bin#part', import.meta.url) }
    const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: cssUrl })
    await new Promise(onload => document.head.append(Object.assign(link, { onload })))
    const before = getComputedStyle(document.querySelector('#inline')).order
    document.head.append(Object.assign(document.createElement('style'), { textContent: css }))
    const instance = await init({ './step.js': { step: () => 100 } })
    const fetched = {}
    for (const [key, url] of Object.entries(urls)) fetched[key] = { url: String(url), text: await (await fetch(url)).text() }
    window.result = { fetched, scriptText, before, sums: [next(1), instance.exports.next(1)] }`,
  'src/LOGO.PNG': LARGE,
  'src/small.png': 'small',
  'src/step.js': 'export const step = () => 10',
  'src/sprite.svg': '<svg><symbol id="a"/></svg>',
  'src/inline.css': '@import "parts/more.css" screen; #inline { order: 1 }',
  'src/parts/more.css': '@import "../inline.css"; #inline { order: 2; z-index: 3; background: url(../LOGO.PNG) }',
  'src/linked.less': '#linked { order: (2 + 2) }',
  'src/spaced.css': '#spaced { background: url(my%20photo.jpg) }',
  'src/my photo.jpg': LARGE,
  'src/add.wasm': WASM,
  'src/data.bin': 'data',
  'src/icons/a.png': 'icon a',
  'src/icons/b.png': 'icon b',
  'node_modules/flags/index.js': `export const flag = new URL('./flag.gif', import.meta.url).href`,
  'node_modules/flags/flag.gif': 'flag',
}

const RUNS = [
  ...COMMANDS.map(command => ({ command, args: ['--base=/shop/'] })),
  { command: 'build', args: ['--base=./'] },
]

for (const options of RUNS) {
  t.test(`every form of asset import, under ${options.command} ${options.args}`, async t => {
    const { page, errors } = await openApp(t, FILES, { ...options, name: 'my #1 café' })
    const { fetched, ...rest } = await (await page.waitForFunction(() => window.result)).jsonValue()
    const inlined = Object.keys(fetched).filter(key => fetched[key].url.startsWith('data:'))
    t.same(inlined, ['small', 'forced'])
    t.same(Object.fromEntries(Object.entries(fetched).map(([key, { text }]) => [key, text])), {
      large: LARGE,
      small: 'small',
      forced: LARGE,
      kept: 'small',
      scriptUrl: FILES['src/step.js'],
      sprite: FILES['src/sprite.svg'],
      flag: 'flag',
      icon: 'icon b',
      data: 'data',
    })
    t.match(fetched.data.url, /\.bin#part$/)
    t.same(rest, { scriptText: FILES['src/step.js'], before: '0', sums: [11, 101] })
    t.same(await Promise.all(['order', 'z-index'].map(property => styleOf(page, '#inline', property))), ['1', '3'])
    t.equal(await styleOf(page, '#linked', 'order'), '4')
    for (const selector of ['#inline', '#spaced']) {
      const url = JSON.parse((await styleOf(page, selector, 'background-image')).slice(4, -1))
      t.equal(await (await fetch(url)).text(), LARGE, selector)
    }
    t.same(errors, [])
  })
}
