import { symlinkSync } from 'node:fs'
import fc from 'fast-check'
import t from 'tap'
import { createBuildProject, pluginOf } from '../support/bundle.js'

const ENDS = ['', '.js', '.jsx', '.ts', '.tsx', '.mjs', '.mts', '.json', '.css', '.js.ts', '/index.js']
const name = fc.tuple(fc.constantFrom('a', 'b'), fc.constantFrom(...ENDS)).map(parts => parts.join(''))
const SPECIFIERS = ['./', '../lib/', '../link/'].flatMap(way =>
  ['a', 'b'].flatMap(stem => ['', '.js', '.mjs', '.ts', '/', '?x'].map(end => way + stem + end)),
)

/** Asks in a new build, where no folder has been listed yet. `warmUps` other questions come first. */
async function answers(project, folder, specifiers, warmUps, options) {
  const found = []
  const ask = (build, path) => build.resolve(path, { kind: 'import-statement', resolveDir: project.path(folder) })
  const plugin = pluginOf(build =>
    build.onStart(async () => {
      for (const specifier of specifiers) {
        for (let at = 0; at < warmUps; at++) await ask(build, specifier.replace(/[ab][^/]*\/?$/, `other${at}`))
        const { path, suffix, namespace, errors } = await ask(build, specifier)
        found.push({ specifier, path, suffix, namespace, errors: errors.length })
      }
    }),
  )
  await project.build({ stdin: { contents: '' }, write: false, plugins: [plugin], ...options })
  return found
}

t.test('an import means the same, however many others have come to its folder', async t => {
  const layout = fc.record({
    home: fc.constantFrom('src', 'node_modules/package'),
    names: fc.uniqueArray(name, { minLength: 1, maxLength: 8 }),
    linked: fc.option(fc.constantFrom('a.tsx', 'b.js')),
    browser: fc.option(fc.constant({ './lib/a.js': './other.js', './lib/b.ts': false }), { freq: 2 }),
  })
  const property = fc.asyncProperty(layout, async ({ home, names, linked, browser }) => {
    const plain = names.filter(file => file !== linked && !names.includes(`${file}/index.js`))
    const project = createBuildProject(t, {
      [`${home}/package.json`]: JSON.stringify({ browser: browser ?? undefined }),
      [`${home}/other.js`]: '',
      [`${home}/lib/main.js`]: '',
      ...Object.fromEntries(plain.map(file => [`${home}/lib/${file}`, ''])),
    })
    symlinkSync(project.path(`${home}/lib`), project.path(`${home}/link`), 'junction')
    if (linked && process.platform !== 'win32') symlinkSync('../other.js', project.path(`${home}/lib/${linked}`))
    // With a rule for relative paths, every import takes the long way.
    const expected = await answers(project, `${home}/lib`, SPECIFIERS, 0, { external: ['./none'] })
    const alone = []
    for (const specifier of SPECIFIERS) alone.push(...(await answers(project, `${home}/lib`, [specifier], 0)))
    t.same(alone, expected)
    t.same(await answers(project, `${home}/lib`, SPECIFIERS, 4), expected)
  })
  await fc.assert(property, { seed: 11, numRuns: 40, endOnFailure: true })
})
