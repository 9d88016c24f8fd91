import { symlinkSync } from 'node:fs'
import { findFiles, globOfTemplate } from 'devsrv'
import fc from 'fast-check'
import t from 'tap'
import { createProject } from '../support/project.js'

const MARKS = [...'ab.-,![](){}+@$^ é1', ...(process.platform === 'win32' ? '' : '*?|"\\:')]
const text = fc.string({ unit: fc.constantFrom(...MARKS), maxLength: 4 })
const name = text.filter(text => /^[^.].*[^. ]$|^[^. ]$/.test(text))
const runs = { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 60) }

/** Whether the path can be written as the parts with some text between each two. */
function fits(path, [part, ...rest], spansFolders, before = '/') {
  if (!path.startsWith(part) || rest.length === 0) return path === part
  const tail = path.slice(part.length)
  const last = (before + part).at(-1)
  const longest = spansFolders && last === '/' ? tail.length : `${tail}/`.indexOf('/')
  return Array.from({ length: longest + 1 }).some((_, gap) => fits(tail.slice(gap), rest, spansFolders, '*'))
}

t.test('a template matches the paths that it could spell, whatever their characters', async t => {
  const paths = fc.array(fc.array(name, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 6 })
  const cuts = fc.array(fc.nat(), { minLength: 2, maxLength: 6 })
  const project = createProject(t)
  let count = 0
  const property = fc.property(paths, cuts, fc.boolean(), (lists, cuts, spansFolders) => {
    const all = [...new Set(lists.map(names => names.join('/')))]
    const files = all.filter(path => !all.some(other => other.startsWith(`${path}/`))).sort()
    const folder = `run${count++}`
    for (const file of files) project.write(`${folder}/${file}`, '')
    const ends = [0, ...cuts.map(cut => cut % (files[0].length + 1)).sort((a, b) => a - b)]
    const parts = ends.flatMap((start, index) => (index % 2 ? [] : files[0].slice(start, ends[index + 1])))
    const found = findFiles(project.path(folder), globOfTemplate(parts, { spansFolders }))
    return String(found) === String(files.filter(file => fits(file, parts, spansFolders)))
  })
  t.doesNotThrow(() => fc.assert(property, runs))
})

t.test('only the folders that may hold a match are read', async t => {
  const project = createProject(t, { 'a/x/1.js': '', 'a/y/2.js': '', 'b/x/3.js': '', 'b/x/deep/4.js': '' })
  const watchDirs = []
  t.same(findFiles(project.root, '*/x/*.js', { watchDirs }), ['a/x/1.js', 'b/x/3.js'])
  t.same(watchDirs.slice(1).sort(), ['a', 'a/x', 'b', 'b/x'].map(project.path))
  t.same(findFiles(project.root, '{a/y,b/x/deep}/*.js'), ['a/y/2.js', 'b/x/deep/4.js'])
})

t.test('links are followed, and a broken or circular one hides nothing', async t => {
  const project = createProject(t, { 'pages/a.js': '', 'shared/b.js': '' })
  const links = { 'pages/more': 'shared', 'pages/again': 'pages', 'pages/self': 'pages/self', 'pages/gone': 'gone' }
  for (const [link, target] of Object.entries(links)) symlinkSync(project.path(target), project.path(link), 'junction')
  t.same(findFiles(project.path('pages'), '**/*.js'), ['a.js', 'more/b.js'])
})
