import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { parseSync } from 'oxc-parser'
import t from 'tap'
import { bundleProject, reportsOf } from '../compile/support.js'
import { createProject } from '../support/project.js'

/** Each `S` is a statement, `N` one of a few names, `V` a new value and `R` a report of what a name holds. */
const STATEMENTS =
  `R|N = V;|var N = V;|var N;|var { N = V, c: N } = { c: V };|var [N] = [V], N = V\n|let N = V;|{ S S }|
  try { throw V } catch (N) { S S R }|try { throw V } catch (N) { var N = V; S R }|try { throw [V] } catch ([N]) { S R }|
  for (var N in { kV: 1 }) { S }|for (var N of [V]) R|for (let N of [V]) { S R }|switch (V) { default: S R }|
  { function N() { return V } R }|if (V) function N() { return V }\n|function N() { return V }|N: { S break N }|
  ;(function N() { R R })();|;(function (N, c = () => N) { S S R report(show(c())) })(V);|;(() => { S S R })();|
  ;(class { static { S S R } });|{ class N { static c() { return N } } R }`.split(/\|\s*/)
const SHOW = `const show = value => typeof value === 'function' ? 'function' : value;`

function grow(template, choices, depth) {
  const pick = list => list[choices.next().value % list.length]
  return template.replace(/\b[SNR]\b|V/g, kind => {
    if (kind === 'V') return 1 + (choices.next().value % 999)
    if (kind === 'N') return pick(['a', 'b'])
    if (kind === 'R') return `report(show(${pick(['a', 'b'])}));`
    return grow(pick(depth > 2 ? STATEMENTS.slice(0, 4) : STATEMENTS), choices, depth + 1)
  })
}

/** Random programs that run without an error and make no global, with what each reports. */
function programs(isStrict, count) {
  const choices = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed: 11, numRuns: 1 })[0][Symbol.iterator]()
  const found = []
  while (found.length < count) {
    const code = SHOW + grow('S S R R', choices, 0)
    const { errors } = parseSync('a.js', code, { sourceType: isStrict ? 'module' : 'script', showSemanticErrors: true })
    const reports = []
    const globals = { report: value => void reports.push(value) }
    try {
      if (errors.length === 0) runInNewContext(`(function () { ${isStrict ? '"use strict";' : ''}${code} })()`, globals)
    } catch {
      continue
    }
    if (reports.length > 0 && !('a' in globals || 'b' in globals)) found.push({ code, reports })
  }
  return found
}

for (const [kind, isStrict, suffix] of [
  ['modules', true, '\nexport {}'],
  ['classic scripts', false, ''],
]) {
  t.test(`${kind} that share names in every kind of scope keep their meaning`, async t => {
    const all = programs(isStrict, Number(process.env.SCOPE_RUNS ?? 150))
    const project = createProject(t, {
      'main.js': all.map((_, index) => `import './${index}.js'\n`).join(''),
      ...Object.fromEntries(all.map(({ code }, index) => [`${index}.js`, `report('next');${code}${suffix}`])),
    })
    for (const options of [{}, { minify: true }, { format: 'esm' }, { format: 'esm', minify: true }]) {
      const { code, errors } = await bundleProject(project, 'main.js', options)
      t.same(errors, [])
      const reports = reportsOf(`${options.format ? '"use strict";' : ''}${code}`)
      const each = reports.map(String).join(' ').split('next').slice(1)
      const wrong = all.filter((program, index) => each[index].trim() !== program.reports.map(String).join(' '))
      t.same(wrong.toSorted((a, b) => a.code.length - b.code.length).slice(0, 3), [], JSON.stringify(options))
    }
  })
}
