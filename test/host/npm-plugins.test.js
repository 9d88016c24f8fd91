import t from 'tap'
import { COMMANDS, openApp, styleOf } from '../support/app.js'

const FILES = {
  'devsrv.config.js': `
    import { join } from 'node:path'
    import { globalExternals } from '@fal-works/esbuild-plugin-global-externals'
    import mdx from '@mdx-js/esbuild'
    import alias from 'esbuild-plugin-alias'
    import { glsl } from 'esbuild-plugin-glsl'
    import inlineImport from 'esbuild-plugin-inline-import'
    import { lessLoader } from 'esbuild-plugin-less'
    import { polyfillNode } from 'esbuild-plugin-polyfill-node'
    import { sassPlugin } from 'esbuild-sass-plugin'
    import svelte from 'esbuild-svelte'
    import directives from 'unplugin-preprocessor-directives/esbuild'

    export default {
      plugins: [
        sassPlugin(),
        svelte(),
        mdx(),
        polyfillNode({ globals: { buffer: true, process: false } }),
        lessLoader(),
        glsl({ minify: true }),
        inlineImport(),
        alias({ nickname: join(process.cwd(), 'src/real.js') }),
        globalExternals({ vendor: { varName: 'Vendor', namedExports: ['word'] } }),
        directives({ include: [/flagged\\.js$/] }),
      ],
    }`,
  'index.html': `<!doctype html>
    <p id="sass">sass</p><p id="less">less</p><div id="mdx"></div><div id="svelte"></div><pre id="values"></pre>
    <script>var Vendor = { word: 'global' }</script>
    <script type="module" src="/src/main.jsx"></script>`,
  'src/main.jsx': `
    import { posix } from 'node:path'
    import { createRoot } from 'react-dom/client'
    import { mount } from 'svelte'
    import aliased from 'nickname'
    import { word } from 'vendor'
    import inlined from 'inline:./note.html'
    import Counter from './Counter.svelte'
    import flagged from './flagged.js'
    import Post from './post.mdx'
    import shader from './shade.frag'
    import './theme.less'
    import './theme.scss'

    createRoot(document.querySelector('#mdx')).render(<Post />)
    mount(Counter, { target: document.querySelector('#svelte') })
    const polyfilled = posix.join('a', Buffer.from('b').toString('hex'))
    document.querySelector('#values').textContent = JSON.stringify({ aliased, word, inlined, flagged, shader, polyfilled })`,
  'src/theme.scss': '@use "colors";\n#sass { color: colors.$main }',
  'src/_colors.scss': '$main: rgb(1, 2, 3);',
  'src/theme.less': '@main: rgb(4, 5, 6);\n#less { color: @main }',
  'src/post.mdx': '# Sum {1 + 1}',
  'src/Counter.svelte': `<script>let n = $state(0)</script>
    <button onclick={() => n++}>Count {n}</button>
    <style>button { color: rgb(7, 8, 9) }</style>`,
  'src/real.js': 'export default "real"',
  'src/note.html': '<b>note</b>',
  'src/shade.frag': '// dropped\nvoid main() {\n}\n',
  'src/flagged.js': '// #if NEVER_SET\nexport default "on"\n// #else\nexport default "off"\n// #endif\n',
}

for (const command of COMMANDS) {
  t.test(`ten esbuild plugins from npm work unchanged under ${command}`, async t => {
    const app = await openApp(t, FILES, { command })
    const { page } = app
    t.same(JSON.parse(await page.locator('#values:not(:empty)').textContent()), {
      aliased: 'real',
      word: 'global',
      inlined: '<b>note</b>',
      flagged: 'off',
      shader: 'void main(){}',
      polyfilled: 'a/62',
    })
    t.equal(await styleOf(page, '#sass', 'color'), 'rgb(1, 2, 3)')
    t.equal(await styleOf(page, '#less', 'color'), 'rgb(4, 5, 6)')
    t.equal(await styleOf(page, '#svelte button', 'color'), 'rgb(7, 8, 9)')
    t.equal(await page.locator('#mdx h1').textContent(), 'Sum 2')
    await page.click('#svelte button')
    await page.getByText('Count 1').waitFor()
    t.same(app.errors, [])
    if (command === 'build') return

    app.write('src/_colors.scss', '$main: rgb(3, 2, 1);')
    await page.waitForFunction(() => getComputedStyle(document.querySelector('#sass')).color === 'rgb(3, 2, 1)')
    t.equal(app.reloads, 0, 'a Sass partial updates the page in place')
    app.write('src/post.mdx', '# Sum {2 + 2}')
    await page.getByText('Sum 4').waitFor()
    t.pass('an edit of the .mdx file reaches the page')
  })
}
