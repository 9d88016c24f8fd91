import { readdir, readFile } from 'node:fs/promises'
import { basename, join, resolve } from 'node:path'

/**
 * Makes translations importable. `locales/en.lang` holds lines of `key = text`, and becomes a module whose default
 * export is that table. `import locales from 'virtual:locales'` gives every table by its language.
 *
 * @returns {import('devsrv').Plugin}
 */
export function messages({ folder = 'locales' } = {}) {
  return {
    name: 'messages',
    setup(build) {
      const locales = resolve(build.initialOptions.absWorkingDir ?? '', folder)

      build.onResolve({ filter: /^virtual:locales$/ }, () => ({ path: 'locales', namespace: 'messages' }))

      build.onLoad({ filter: /^locales$/, namespace: 'messages' }, async () => {
        const names = (await readdir(locales)).filter(name => name.endsWith('.lang')).sort()
        const imports = names.map((name, index) => `import table${index} from ${JSON.stringify(join(locales, name))}`)
        const entries = names.map((name, index) => `${JSON.stringify(basename(name, '.lang'))}: table${index}`)
        // With `watchDirs`, a language that is added or removed loads this module again.
        return { contents: `${imports.join('\n')}\nexport default { ${entries.join(', ')} }`, watchDirs: [locales] }
      })

      build.onLoad({ filter: /\.lang$/, namespace: 'file' }, async ({ path }) => {
        const { table, errors } = parse(await readFile(path, 'utf8'), path)
        return { contents: JSON.stringify(table), loader: 'json', errors }
      })
    },
  }
}

function parse(text, file) {
  const table = {}
  const errors = []
  for (const [index, lineText] of text.split(/\r?\n/).entries()) {
    const [, key, value] = /^\s*([\w.]+)\s*=\s*(.*)$/.exec(lineText) ?? []
    if (key) table[key] = value
    else if (lineText.trim())
      errors.push({ text: 'Expected "key = text"', location: { file, line: index + 1, lineText } })
  }
  return { table, errors }
}
