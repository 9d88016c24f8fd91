import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync, symlinkSync } from 'node:fs'
import t from 'tap'
import { readEnvFiles } from '../../../dist/plugins/env/files.js'
import { createProject } from '../../support/project.js'

const read = (t, files, problems) => readEnvFiles(createProject(t, files).root, 'staging', problems)

t.test('each file overrides those before it, and the shell overrides them all', async t => {
  process.env.FROM_SHELL = 'shell'
  const files = {
    '.env': 'A=env\nB=env\nC=env\nD=env\nFROM_SHELL=env\nSEEN=$D $FROM_SHELL',
    '.env.local': 'B=local\nC=local\nD=local',
    '.env.staging': 'C=mode\nD=mode',
    '.env.staging.local': 'D=mode-local',
    '.env.production': 'A=other',
  }
  t.same(read(t, files), {
    A: 'env',
    B: 'local',
    C: 'mode',
    D: 'mode-local',
    FROM_SHELL: 'shell',
    SEEN: 'mode-local shell',
  })
})

t.test('expansion', async t => {
  const cases = {
    '${WORD}s': 'words',
    '${UNSET_NAME:-${WORD}}': 'word',
    '${EMPTY:-a}|${EMPTY-b}': 'a|',
    '${WORD:+a}|${UNSET_NAME:+b}': 'a|',
    '\\$WORD costs $5': '$WORD costs $5',
    '$(echo never)': '$(echo never)',
    '<$V>': '<>',
    $toString: '',
  }
  for (const [written, value] of Object.entries(cases))
    t.equal(read(t, { '.env': `V=${written}\nWORD=word\nEMPTY=` }).V, value, written)
})

t.test('a file as people save it', async t => {
  const text = `export A = "café\\nau lait" # a comment\n\n# B=no\nB='x # y'\n  C=plain  \n`
  const forms = {
    clean: text,
    BOM: `\ufeff${text}`,
    CRLF: text.replaceAll('\n', '\r\n'),
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
  }
  for (const [name, contents] of Object.entries(forms))
    t.same(read(t, { '.env': contents }), { A: 'café\nau lait', B: 'x # y', C: 'plain' }, name)

  const problems = { errors: [], warnings: [] }
  read(t, { '.env': Buffer.from('A=1\nB=caf\xe9', 'latin1') }, problems)
  t.match(problems.warnings, [{ id: 'unknown-charset', text: /Line 2 of \.env/ }])
  t.same(read(t, { '.env/bin/python': '' }), {}, 'a folder of that name is not one')
})

t.test('a pipe is read if something fills it, and every other oddity is named', async t => {
  const { root, path } = createProject(t)
  const outcome = () => {
    const problems = { errors: [], warnings: [] }
    return { env: readEnvFiles(root, 'staging', problems), ...problems }
  }
  execFileSync('mkfifo', [path('.env')])
  t.match(outcome(), { warnings: [{ id: 'unreadable-env', text: /^\.env is a pipe/ }] })
  const writer = spawn('sh', ['-c', 'echo ready; printf "A=piped" > .env'], { cwd: root })
  await once(writer.stdout, 'data')
  t.same(outcome(), { env: { A: 'piped' }, errors: [], warnings: [] })

  rmSync(path('.env'))
  symlinkSync('gone', path('.env'))
  symlinkSync('.env.local', path('.env.local'))
  t.match(outcome(), { warnings: [{ text: /links to "gone"/ }], errors: [{ text: /^\.env\.local cannot be read/ }] })
})
