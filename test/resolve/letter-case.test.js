import { existsSync } from 'node:fs'
import t from 'tap'
import { ignoresCase, Spellings } from '../../dist/bundler/resolve/letter-case.js'
import { bundleFiles } from '../compile/support.js'
import { createProject } from '../support/project.js'

t.test('an import in the wrong letter case says so, whether or not the disk finds it', async t => {
  const { errors, warnings } = await bundleFiles(t, { 'main.js': `import './parts/button'`, 'parts/Button.js': '' })
  const [message] = [...errors, ...warnings]
  t.match([message.text, ...message.notes.map(note => note.text)].join(' '), /letter case/)
  t.match(message.location, { file: 'main.js', line: 1 })
})

t.test('a path is spelt as the disk has it', async t => {
  const project = createProject(t, { 'Parts/Button.js': '' })
  t.equal(new Spellings().onDisk(project.path('parts/BUTTON.js'), project.root), project.path('Parts/Button.js'))
  t.equal(ignoresCase(project.root), existsSync(project.path('parts')))
})
