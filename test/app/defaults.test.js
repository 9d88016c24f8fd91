import t from 'tap'
import { COMMANDS, openApp, styleOf } from '../support/app.js'

const PAGE = '<p dir=rtl><b>text</b></p><script type=module src=main.js></script>'

const STYLED = {
  'index.html': PAGE,
  'a.css': 'p { user-select: none; & b { order: 1 } } b:dir(rtl) { z-index: 2 }',
  'main.js': `import './a.css'
    import inline from './a.css?inline'
    const links = [...document.querySelectorAll('link[rel=stylesheet]')].map(async ({ href }) => (await fetch(href)).text())
    const styles = [...document.querySelectorAll('style')].map(style => style.textContent)
    window.found = { inline, sheet: [...styles, ...await Promise.all(links)].join(''), script: String(() => /[a--b]/v) }`,
}

const foundIn = async ({ page }) => (await page.waitForFunction(() => window.found)).jsonValue()

for (const command of COMMANDS) {
  t.test(`under ${command}, CSS is made for the baseline browsers and scripts are not`, async t => {
    const app = await openApp(t, STYLED, { command })
    t.match(await foundIn(app), { sheet: '-webkit-user-select', inline: '-webkit-user-select', script: '/[a--b]/v' })
    t.equal(await styleOf(app.page, 'b', 'order'), '1')
    t.equal(await styleOf(app.page, 'b', 'z-index'), '2')
  })

  t.test(`under ${command}, \`target\` overrides the baseline`, async t => {
    const files = { ...STYLED, 'devsrv.config.js': 'export default { target: "esnext" }' }
    const { sheet, inline } = await foundIn(await openApp(t, files, { command }))
    t.match(sheet, 'user-select')
    t.notMatch(sheet + inline, '-webkit-')
  })

  t.test(`under ${command}, \`env\` can be taken out of \`import.meta\``, async t => {
    const files = {
      'index.html': PAGE,
      '.env': 'PUBLIC_A=a\nSECRET=b',
      'alone.js': 'const { env } = import.meta\nexport default env',
      'typed.ts': `const Object = 1, meta = import.meta as any
        export const read = ({ env: { PUBLIC_A } } = import.meta) => PUBLIC_A + meta.env.PUBLIC_A + Object`,
      'main.js': `import alone from './alone.js'
        import { read } from './typed.ts'
        const { env, url } = import.meta
        window.found = [alone.PUBLIC_A, env.DEV, 'SECRET' in env, env === import.meta.env, url === import.meta.url, read()]`,
    }
    t.strictSame(await foundIn(await openApp(t, files, { command })), [
      'a',
      command === 'start',
      false,
      true,
      true,
      'aa1',
    ])
  })
}
