import t from 'tap'
import { COMMANDS, openPlayground, styleOf } from '../support/app.js'

for (const command of COMMANDS) {
  t.test(`the vanilla playground under ${command}`, async t => {
    const { page, errors } = await openPlayground(t, 'vanilla', { command })

    await page.getByText('Hello, world').waitFor()
    await page.click('#count')
    t.equal(await page.textContent('#count'), 'Clicks: 1')
    t.equal(await styleOf(page, '#count', 'background-color'), 'rgb(13, 148, 136)', 'imported styles apply')
    t.equal(await styleOf(page, 'body', 'text-align'), 'center', 'linked styles apply')
    t.equal(await page.$eval('#logo', image => image.naturalWidth), 32)

    await page.getByRole('link', { name: 'About' }).click()
    await page.getByText('Vanilla playground, visit 1').waitFor()
    t.equal(await styleOf(page, 'body', 'text-align'), 'center', 'the linked page is part of the app')
    t.same(errors, [])
  })
}
