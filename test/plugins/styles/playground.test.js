import t from 'tap'
import { COMMANDS, openPlayground, styleOf } from '../../support/app.js'

const becomes = (page, selector, property, value) =>
  page.waitForFunction(
    ([one, name, expected]) => getComputedStyle(document.querySelector(one)).getPropertyValue(name) === expected,
    [selector, property, value],
  )

for (const command of COMMANDS) {
  t.test(`the styles playground under ${command}`, async t => {
    const app = await openPlayground(t, 'styles', { command, name: 'my #1 café' })
    const { page } = app
    t.equal(await styleOf(page, 'h1', 'color'), 'rgb(15, 118, 110)')
    t.equal(await styleOf(page, '#card', 'border-radius'), '12px')
    t.equal(await styleOf(page, '#card', 'backdrop-filter'), 'blur(2px)')
    t.match(await styleOf(page, '#card', 'background-image'), 'data:image/svg+xml')
    t.equal(await styleOf(page, '.note', 'padding-left'), '12px')
    t.equal(await styleOf(page, '#star path', 'fill'), 'rgb(15, 118, 110)')
    t.equal(await styleOf(page, '#badge b', 'padding-left'), '12px')
    const widthsOf = images => Promise.all(images.map(image => image.decode().then(() => image.naturalWidth)))
    t.same(await page.locator('img').evaluateAll(widthsOf), [16, 32, 32])
    t.same(app.errors, [])
    if (command === 'build') return

    await page.click('#card')
    app.edit('src/App.jsx', text => text.replace('text-3xl', 'text-3xl tracking-[7px]'))
    await becomes(page, 'h1', 'letter-spacing', '7px')
    app.edit('src/theme/_surface.scss', text => text.replace('12px', '3px'))
    await becomes(page, '#card', 'border-radius', '3px')
    app.edit('src/note.less', text => text.replace('* 3', '* 5'))
    await becomes(page, '.note', 'padding-left', '20px')
    t.match(await page.textContent('#card'), 'clicked 1 times')
    t.equal(app.reloads, 0)
  })
}
