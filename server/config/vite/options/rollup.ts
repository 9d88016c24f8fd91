// `build.rollupOptions`, which Vite 8 also calls `rolldownOptions`.
import { existsSync } from 'node:fs'
import { posix, resolve } from 'node:path'
import { projectPath } from '../../../../bundler/index.ts'
import type { ViteConfig } from '../../../../plugins/vite/project.ts'
import { inBuilds, needless, refused, same, translated, type Row, type Setting, type Translation } from './row.ts'
import { externals } from '../../../../plugins/script-options.ts'
import { nameOfPage } from '../../../../plugins/vite/bundle.ts'

const OUTPUT = 'build.rollupOptions.output'

const FORMATS: ViteConfig = { es: 'esm', module: 'esm', commonjs: 'cjs' }

const WHILE_BUILDING: readonly Row[] = [
  translated('build.rollupOptions.external', 'The same: names, patterns or a function', given => ({
    plugins: [externals(given)],
  })),
  same(`${OUTPUT}.{manualChunks,keepNames}`),
  translated(
    `${OUTPUT}.preserveModules`,
    '`lib.preserveModules`',
    (isOn, { options, refuse }) => isOn && !options.build.lib && refuse('It works with `build.lib`'),
  ),
  translated(`${OUTPUT}.{entryFileNames,chunkFileNames,assetFileNames}`, '`outputNames`', names),
  translated(
    `${OUTPUT}.{codeSplitting,advancedChunks}.groups`,
    "`manualChunks`, from each group's `name`, `test` and `priority`",
    groups,
  ),
  translated(`${OUTPUT}.{inlineDynamicImports,codeSplitting}`, '`splitting`', (isOn, { key }) =>
    isOn === (key === 'inlineDynamicImports') ? { splitting: false } : false,
  ),
  translated(`${OUTPUT}.experimentalMinChunkSize`, '`minChunkSize`', minChunkSize => ({ minChunkSize })),
  translated(
    `${OUTPUT}.format`,
    '`format`',
    (format, { options }) => !options.build.lib && { format: FORMATS[format] ?? format },
  ),
  translated(`${OUTPUT}.name`, '`globalName`', (globalName, { options }) => !options.build.lib && { globalName }),
  translated(`${OUTPUT}.globals`, '`globals`, for `iife` and `umd`', (globals, { options: { build } }) =>
    !build.lib && /^(iife|umd)$/.test(build.rollupOptions.output.format) ? { globals } : false,
  ),
  translated(`${OUTPUT}.{banner,footer}`, 'The same, if they are text', (js, { key }) => ({ [key]: { js } })),
  translated(`${OUTPUT}.preserveModulesRoot`, '`outbase`', outbase => ({ outbase })),
  translated(`${OUTPUT}.sourcemapExcludeSources`, '`sourcesContent`', isOn => ({ sourcesContent: !isOn })),
  translated('build.rollupOptions.treeshake', '`treeShaking`, if it is a boolean', treeShaking => ({ treeShaking })),
]

export const ROLLUP_ROWS: readonly Row[] = [
  translated('input build.rollupOptions.input', '`entryPoints`', entryPoints),
  ...WHILE_BUILDING.map(inBuilds),

  needless(`build.rollupOptions.plugins ${OUTPUT}.plugins`, 'They join the other plugins in a build'),
  needless('build.rollupOptions.{onwarn,onLog,logLevel,checks}', "They filter Rollup's warnings"),
  needless('build.rollupOptions.{cache,maxParallelFileOps}', 'They tune how Rollup works'),
  needless('build.rollupOptions.preserveEntrySignatures', 'An entry always keeps its exports'),

  refused(`${OUTPUT}.dir`, 'Set `build.outDir`'),
  refused(`${OUTPUT}.exports`, 'Exports are always named', 'named', 'auto'),
]

const inputsOf = (input: string | string[] | Record<string, string>): [string | undefined, string][] =>
  typeof input === 'string' || Array.isArray(input)
    ? [input].flat().map(path => [undefined, path])
    : Object.entries(input)

/** A path may count from the root, with or without a slash before it, or from the working directory. */
function findInput(path: string, root: string): string {
  return [resolve(root, path), resolve(root, `./${path}`), resolve(path)].find(existsSync) ?? path
}

const isPage = (path: string): boolean => /\.html?$/i.test(path)

/** A page keeps its path whatever its name. The dev server also has the page at the top. */
function entryPoints(input: ViteConfig, { project, command, options }: Setting): Translation | false {
  if (options.build?.lib) return false
  const { root } = project.config
  const entries = inputsOf(input).map(([name, written]) => {
    const path = findInput(written, root)
    const entry = existsSync(path) ? `./${projectPath(root, path)}` : written
    return name && !isPage(path) && command === 'build' ? { in: entry, out: name } : entry
  })
  const home = command === 'start' && existsSync(resolve(root, 'index.html')) ? ['./index.html'] : []
  return { entryPoints: [...new Set([...home, ...entries])] }
}

function names(_: unknown, { options: { build }, project }: Setting): Translation {
  const { entryFileNames, chunkFileNames, assetFileNames } = build.rollupOptions.output
  return {
    outputNames({ kind, extension, source, page, isEntry = false, contents, ...output }) {
      const name = page
        ? nameOfPage(page, project.config)
        : isEntry && !source?.includes(output.dir)
          ? posix.join(output.dir, output.name)
          : output.name
      const file = name + extension
      const origins = source ? [projectPath(project.config.root, source)] : []
      const template =
        kind === 'script'
          ? nameBy(isEntry ? entryFileNames : chunkFileNames, {
              type: 'chunk',
              name,
              isEntry,
              isDynamicEntry: !isEntry && source !== undefined,
              facadeModuleId: page ?? source ?? null,
              moduleIds: output.modules,
              exports: [],
            })
          : nameBy(assetFileNames, {
              type: 'asset',
              name: file,
              names: [file],
              source: contents,
              originalFileName: origins[0] ?? null,
              originalFileNames: origins,
            })
      return template?.replaceAll('[name]', name).replaceAll('[format]', 'es')
    },
  }
}

const nameBy = (pattern: unknown, info: object): string | undefined =>
  typeof pattern === 'function' ? pattern(info) : (pattern as string)

function groups(list: ViteConfig[], { refuse }: Setting): Translation {
  for (const key of new Set(list.flatMap(Object.keys))) {
    if (!['name', 'test', 'priority'].includes(key)) refuse('A group gets every module that passes its test', key)
  }
  const ranked = list.toSorted((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
  const passes = (test: string | RegExp | ((id: string) => boolean) = '', id: string): boolean =>
    typeof test === 'function' ? test(id) : id.search(test) >= 0
  return {
    manualChunks(id, graph): string | undefined {
      for (const { name, test } of ranked) {
        const chosen = passes(test, id) && (typeof name === 'function' ? name(id, graph) : name)
        if (chosen) return chosen
      }
      return undefined
    },
  }
}
