import { existsSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { renderPage } from '../../../dist/server/inspector/page.js'
import { runCli } from '../../support/cli.js'
import { createProject } from '../../support/project.js'
import { WORD_APP } from '../support.js'
import { DUPLICATES, openInspector } from './support.js'

const REPORT = 'dist/.devsrv/analysis.html'

t.test('build --analyze writes one file that needs no server', async t => {
  const project = createProject(t, { ...WORD_APP, ...DUPLICATES })
  const { code, output } = await runCli(t, project.root, ['build', '--analyze'])
  t.equal(code, 0)
  t.match(output, REPORT)
  t.notMatch(project.read(REPORT), project.root)

  const { page, errors, heading, linksIn } = await openInspector(t, pathToFileURL(project.path(REPORT)).href, {
    offline: true,
  })
  await page.getByRole('option', { name: /^twice 2.0.0 duplicate [89]\d\d B/ }).waitFor()
  t.equal(await page.locator('.tile.duplicate').count(), 2)
  await page.keyboard.press('/')
  await page.keyboard.type('word')
  await page.keyboard.press('Enter')
  await heading('word.js')
  t.same(await linksIn('Why it is in the bundle'), ['index.html', 'src/main.js', 'src/word.js'])
  await page.keyboard.press('3')
  await page.getByRole('rowheader', { name: 'devsrv:html' }).waitFor()
  t.same(errors, [])
})

t.test('a build that fails writes none', async t => {
  const project = createProject(t, { ...WORD_APP, 'src/word.js': 'export default =' })
  t.equal((await runCli(t, project.root, ['build', '--analyze'])).code, 1)
  t.notOk(existsSync(project.path(REPORT)))
})

t.test('10,000 modules make no more elements than fit the screen', async t => {
  const modules = Array.from({ length: 10_000 }, (_, index) => ({
    id: `src/g${Math.floor(index / 100)}/part${index}.js`,
    package: 0,
    loader: 'js',
    bytes: 100 + (index % 977),
    imports: [1, 2]
      .flatMap(step => (index * 2 + step < 9999 ? [[index * 2 + step, 'import']] : []))
      .concat(index < 9999 ? [[9999, 'import']] : []),
  }))
  const packages = [{ name: '</script><!--', kind: 'app', folder: '', isDuplicate: false }]
  const html = await renderPage({ project: 'large', build: { graph: { modules, packages, entries: [0] }, hooks: [] } })
  const project = createProject(t, { 'report.html': html })
  const { page, errors, heading, section } = await openInspector(t, pathToFileURL(project.path('report.html')).href)

  await page.getByRole('option', { name: '</script><!--' }).waitFor()
  t.ok((await page.locator('.tile').count()) < 2000)
  await page.keyboard.press('2')
  await page.getByText('10,000 modules').waitFor()
  await page.keyboard.press('End')
  await heading('part9999.js')
  await page.getByRole('option', { name: 'part9999.js', selected: true }).waitFor()
  t.ok((await page.locator('*').count()) < 1000)
  await section('Imported by · 9,999').getByRole('button', { name: 'Show 500 more' }).press('Enter')
  t.equal(await page.locator(':focus').textContent(), 'src/g0/part6.js')

  await page.keyboard.press('/')
  await page.keyboard.type('g42/ 77')
  await page.getByText('1 of 10,000 modules').waitFor()
  await page.keyboard.press('ArrowDown')
  await heading('part4277.js')
  t.equal(await section('Why it is in the bundle').getByRole('link').count(), 13)
  t.same(errors, [])
})
