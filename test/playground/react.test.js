import t from 'tap'
import { COMMANDS, openPlayground, styleOf } from '../support/app.js'

for (const command of COMMANDS) {
  t.test(`the React playground under ${command}`, async t => {
    const { page, url, errors } = await openPlayground(t, 'react', { command })

    await page.click('#count')
    await page.getByText('Clicks: 1').waitFor()
    t.equal(await page.textContent('#parity'), 'odd', 'the hook and the helper run')
    t.equal(await styleOf(page, '#count', 'color'), 'rgb(255, 255, 255)', 'a CSS module wins over the global sheet')
    t.equal(await page.$eval('#logo', image => image.decode().then(() => image.naturalWidth)), 32)
    t.equal(await page.title(), `devsrv playground (${command === 'start' ? 'development' : 'production'})`)

    await page.click('#accent')
    await page.getByText('Accent: teal').waitFor()
    t.equal(await styleOf(page, '#count', 'background-color'), 'rgb(0, 128, 128)', 'the context reaches consumers')

    await page.fill('#new-task', 'Ship')
    await page.press('#new-task', 'Enter')
    await page.getByLabel('Ship').check()
    t.equal(await styleOf(page, 'label:has(:checked)', 'text-decoration-line'), 'line-through', 'the packages run')

    await page.getByRole('link', { name: 'About' }).click()
    t.equal(await page.textContent('#routes'), 'This app has 3 routes.', 'the import cycle runs')

    await page.getByRole('link', { name: 'Calendar' }).click()
    t.equal(await page.textContent('#week li'), 'Mon 1 Jan')
    t.equal(await styleOf(page, '#week', 'display'), 'grid', 'the lazy route brings its styles')

    await page.goto(`${url}calendar`)
    await page.click('#next-week')
    await page.getByText('Mon 8 Jan').waitFor()
    t.same(errors, [])
  })
}
