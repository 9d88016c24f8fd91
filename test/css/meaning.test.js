import { transform } from 'devsrv'
import fc from 'fast-check'
import t from 'tap'
import { openPage } from '../support/browser.js'
import { CUSTOM_PROPERTIES, MARKUP, randomSheet } from './random-sheet.js'

const BASELINE = 'chrome111,firefox114,safari16.4'
const WAYS = [{ minify: true }, { target: BASELINE }, { target: BASELINE, minify: true }]

/** The computed styles that differ between the first sheet and each of the others. */
function differences({ sheets, customProperties }) {
  const element = document.head.appendChild(document.createElement('style'))
  const [written, ...compiled] = sheets.map(sheet => {
    element.textContent = sheet
    return [...document.body.querySelectorAll('*')].flatMap(node => {
      const [own, before] = [getComputedStyle(node), getComputedStyle(node, '::before')]
      const values = [...own, ...customProperties].map(
        name => `${node.localName} ${name}: ${own.getPropertyValue(name)}`,
      )
      return [...values, `${node.localName}::before: ${before.content} ${before.color}`]
    })
  })
  element.remove()
  return compiled.map(styles => styles.filter((value, at) => value !== written[at]).slice(0, 3))
}

t.test('lowering and minifying keep the computed styles of generated sheets', async t => {
  const { page } = await openPage(t)
  await page.setContent(`<!doctype html>${MARKUP}`)
  for (const sheet of fc.sample(randomSheet, { seed: 11, numRuns: 80 })) {
    const results = await Promise.all(WAYS.map(way => transform(sheet, { ...way, loader: 'css', logLevel: 'silent' })))
    const sheets = [sheet, ...results.map(({ code }) => code)]
    const found = await page.evaluate(differences, { sheets, customProperties: CUSTOM_PROPERTIES })
    t.strictSame(found, [[], [], []], 'the same styles', { sheets })
  }
})
