import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { checkout } from '../support/project.js'
import { compareWithTree } from '../support/skim.js'

/** Each `E` is an expression, `S` a statement, `P` a pattern and `N` a name. */
const FORMS = {
  N: [...'abcghijklopqrstuvwxyz', 'exports', 'DEBUG'],
  P: ['N', 'N', 'N', '{ N }', '{ N: P }', '[P, ...N]', '{ N = E, ...N }', '[P = E]', '{ [E]: P }'],
  E: `N;N;N;N;1;"a";/a[/]/g;N(E);N(E, E);N?.(E);N.N;N?.N(E);N[E];new N(E);N\`a\${E}b\`;\`\${E}\${E}\`;[E, ...E];(E);(E, E);(N)(E);
    E + E;N / N / N;E ? E : E;E && E;typeof N;!E;(N = E);N++;(P) => E;N => { S };async (P) => await E;function (P) { S };
    function* N() { yield E };({ N });({ N, N: E });({ N(P) { S } });({ get N() { S }, async *N() {} });({ [E]: E, ...E });
    ({ if(P) {} });([P] = E);class N extends N { N = E\n N\n static N(P) { S } };require("m");import("m");import("m").catch(N);
    import.meta.url;import.meta.env.DEV;import.meta.hot.accept(E);process.env.NODE_ENV;process.env.OTHER;await N`.split(
    /;\s*/,
  ),
  S: `E;|E;|E\n|N(E)\n|{ S S }|if (E) S else S|var P = E, N;|let P = E\n|{ const P = E, P = E; }|for (const P of E) S|for (N in E) S|
    for (var N = E, N; E; E) S|while (E) S|do S while (E)\n|switch (E) { case E: S default: { S } }|N: for (;;) { S }|try { S } catch (P) { S }|
    { function N(P) { S return E } }|if (process.env.NODE_ENV === "production") { S } else { S }|
    "production" !== process.env.NODE_ENV && (E);|if (E) /a/.test(E);`.split(/\|\s*/),
}

const HEADS = [`import { a, d as b } from "m";`, `import a, * as b from 'm'\n`, `import "m";`, '']
const TAILS = [
  'export { a as e };',
  'export default E;',
  'export const e = E, f = E;',
  'export let e = E\n',
  'export const e = E\n N, N',
  'export var P = E, P = E\n S',
  'export let e = N < N, f = N > N, P = E;',
  'export function e() { S }',
  'export * as e from "n"',
  'exports.e = E',
  '',
]

function grow(template, choices, depth) {
  return template.replace(/\b[ESPN]\b/g, kind => {
    const forms = depth > 3 && kind !== 'N' ? FORMS[kind].slice(0, 3) : FORMS[kind]
    return grow(forms[choices.next().value % forms.length], choices, depth + 1)
  })
}

t.test('for random programs, skimming gives what the tree gives, or nothing', async t => {
  const verdicts = { same: 0, doubted: 0, invalid: 0 }
  const parts = [fc.constantFrom(...HEADS), fc.constantFrom(...TAILS), fc.infiniteStream(fc.noBias(fc.nat()))]
  const property = fc.property(...parts, (head, tail, choices) => {
    const code = grow(`${head} S S ${tail}`, choices[Symbol.iterator](), 1)
    const { verdict, found, wanted } = compareWithTree(code)
    if (verdict === 'different') t.strictSame(found, wanted, code)
    verdicts[verdict]++
    return verdict !== 'different'
  })
  fc.assert(property, { seed: 20, numRuns: Number(process.env.SKIM_RUNS ?? 5000), endOnFailure: true })
  t.ok(verdicts.same > 300, `enough were skimmed: ${JSON.stringify(verdicts)}`)
})

t.test('a long barrel reads as its tree does, whatever else it holds', async t => {
  const lines = Array.from({ length: 1500 }, (_, n) => `export { default as A${n}, b as 'c ${n}' } from './${n}.js';\n`)
  const barrel = `/* icons */\n${lines.join('')}export * from "x"; // more\nexport * as all from 'y';\n`
  t.equal(compareWithTree(barrel).verdict, 'same')
  const extras = [
    'export {};',
    'export {} from "z";',
    'export * from "z"',
    'export { a } from "z" with { type: "json" };',
  ]
  for (const extra of [...extras, 'import { a } from "z"; export { a };', '"text";', 'run();', 'import("z");'])
    t.not(compareWithTree(barrel + extra).verdict, 'different', extra)
})

t.test('installed packages skim to what their trees give', async t => {
  for (const folder of [
    'react',
    'react-dom/cjs',
    'rxjs/dist/esm5/internal/observable',
    'three/src/math',
    'fastify/lib',
    'svelte/src/internal/client',
  ]) {
    const home = join(checkout, 'node_modules', folder)
    const files = readdirSync(home).filter(name => name.endsWith('.js') && !/server|profiling/.test(name))
    const verdicts = files.map(name => [name, compareWithTree(readFileSync(join(home, name), 'utf8')).verdict])
    t.same(
      verdicts.filter(([, verdict]) => verdict === 'different'),
      [],
      folder,
    )
    t.ok(verdicts.some(([, verdict]) => verdict === 'same'))
  }
})
