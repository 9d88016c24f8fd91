import { stripVTControlCharacters } from 'node:util'
import fc from 'fast-check'
import t from 'tap'
import { analyzeMetafile, formatMessages, formatMessagesSync } from 'devsrv'
import { Logger, problem } from '../../dist/bundler/index.js'

/** Marks `word` in `lineText`, and gives the line of code and the line below it, without their margins. */
function frame(lineText, word, terminalWidth) {
  const column = Buffer.byteLength(lineText.slice(0, lineText.indexOf(word)))
  const location = { file: 'a.js', line: 1, column, length: Buffer.byteLength(word), lineText }
  const [text] = formatMessagesSync([{ text: 'x', location }], { kind: 'error', terminalWidth })
  return text
    .split('\n')
    .slice(3, 5)
    .map(line => line.slice(10))
}

t.test('a message has the layout that problem matchers read', async t => {
  const location = { file: 'src/a.ts', line: 12, column: 4, length: 3, lineText: 'let cat = 1', suggestion: 'dog' }
  const message = {
    id: 'pets',
    pluginName: 'zoo',
    text: 'No cats',
    location,
    notes: [{ text: 'One.' }, { text: 'Two.' }],
  }
  const [plain] = await formatMessages([message], { kind: 'warning' })
  t.same(plain.split('\n'), [
    '▲ [WARNING] No cats [plugin zoo] [pets]',
    '',
    '    src/a.ts:12:4:',
    '     12 │ let cat = 1',
    '        │     ~~~',
    '        ╵     dog',
    '',
    '  One.',
    '  Two.',
    '',
    '',
  ])
  const [colored] = await formatMessages([message], { kind: 'warning', color: true })
  t.not(colored, plain)
  t.equal(stripVTControlCharacters(colored), plain)
  t.same(formatMessagesSync([message], { kind: 'error', logStyle: 'visualstudio' }), [
    'src/a.ts(12,5): error pets: No cats\n',
  ])
  await t.rejects(formatMessages([message], {}), /"options.kind" must be/)
})

t.test('the mark stands below its code', async t => {
  t.same(frame('\tx\t= bad', 'bad'), ['  x = bad', '      ~~~'], 'after tabs')
  t.same(frame('名前 = 間違い', '間違い'), ['名前 = 間違い', '       ~~~~~~'], 'with wide characters')
  t.equal(frame('"👩‍👩‍👧e\u0301" + bad', 'bad')[1], '        ~~~', 'after a joined emoji and a combining accent')
  t.equal(frame('"\x1b[2J" + bad', 'bad')[0], '"\ufffd[2J" + bad', 'and control codes do not reach the terminal')
})

t.test('a very long line is cut around the mark', async t => {
  const property = fc.property(
    fc.nat(5000),
    fc.nat(5000),
    fc.integer({ min: 40, max: 200 }),
    (before, after, width) => {
      const [code, mark] = frame(`${'a'.repeat(before)}BAD${'z'.repeat(after)}`, 'BAD', width)
      return code.length + 10 <= width && mark === `${' '.repeat(code.indexOf('BAD'))}~~~`
    },
  )
  t.doesNotThrow(() => fc.assert(property, { seed: 9 }))
  const [code] = frame(`${'a'.repeat(3e6)}BAD${'z'.repeat(3e6)}`, 'BAD')
  t.match(code, /^\.\.\.a{20,80}BADz{20,80}\.\.\.$/, 'also with no terminal')
})

t.test('the logger follows its options', async t => {
  const problems = { errors: [problem('e', 'E')], warnings: [problem('a', 'A'), problem('b', 'B')] }
  const report = options => {
    let printed = ''
    const { errors, warnings } = new Logger(options, { write: text => (printed += text) }).report(problems)
    return {
      lines: stripVTControlCharacters(printed).split('\n').filter(Boolean),
      counts: [errors.length, warnings.length],
    }
  }
  t.same(report({}).lines, ['▲ [WARNING] A [a]', '▲ [WARNING] B [b]', '✘ [ERROR] E [e]', '2 warnings and 1 error'])
  t.same(report({ logLevel: 'error' }), { lines: ['✘ [ERROR] E [e]'], counts: [1, 2] })
  t.same(report({ logLevel: 'silent' }), { lines: [], counts: [1, 2] })
  t.match(report({ logLimit: 2 }).lines, ['A [a]', 'E [e]', /^1 of 2 warnings and 1 error shown/])
  t.same(report({ logOverride: { a: 'error', b: 'silent', e: 'silent' } }).counts, [2, 0], 'an error stays one')
  t.match(report({ logOverride: { a: 'info' } }), { lines: ['▶ [INFO] A [a]'], counts: [1, 1] })
})

t.test('analyzeMetafile lists the largest first, and how each came in', async t => {
  const importing = (...paths) => ({ bytes: 1, imports: paths.map(path => ({ path, kind: 'import-statement' })) })
  const metafile = {
    inputs: { 'main.js': importing('ui.js'), 'ui.js': importing('chart.js', 'main.js'), 'chart.js': importing() },
    outputs: {
      'app.js': {
        bytes: 4096,
        entryPoint: 'main.js',
        inputs: {
          'main.js': { bytesInOutput: 512 },
          'ui.js': { bytesInOutput: 0 },
          'chart.js': { bytesInOutput: 3072 },
        },
      },
    },
  }
  t.same((await analyzeMetafile(JSON.stringify(metafile))).split('\n'), [
    '',
    '  app.js       4.0kb  100.0%',
    '   ├ chart.js  3.0kb   75.0%',
    '   └ main.js   512b    12.5%',
    '',
  ])
  t.match(
    await analyzeMetafile(metafile, { verbose: true }),
    /├ chart\.js .*\n {3}│ {2}└ ui\.js\n {3}│ {5}└ main\.js\n/,
  )
  await t.rejects(analyzeMetafile(undefined), /"metafile" must be/)
})
