import { statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type Picomatch from 'picomatch'
import type * as Postcss from 'postcss'
import {
  lazyLibrary,
  problem,
  projectPath,
  type HookResult,
  type PluginBuild,
  type SourceMap,
} from '../../bundler/public.ts'
import { findTool, importTool, missingTool } from '../project-tools.ts'
import { MissingPackage, readConfig, setUp, type PostcssConfig, type PostcssSetup } from './postcss-config.ts'
import { listTree, locateIn, mapFor, type Compiled, type Sheet } from './sheet.ts'

const picomatch = lazyLibrary<typeof Picomatch>('picomatch')

/** Packages that bring PostCSS with them, so that a project need not list it. */
const HOSTS = ['@tailwindcss/postcss', 'tailwindcss', 'vite', 'postcss-loader']

export type Loading = { readonly setup: PostcssSetup; readonly failure?: undefined } | { readonly failure: HookResult }

/** Loads a config once for each version of its file. One that fails is tried again. */
export function postcssLoader(build: PluginBuild, root: string): (source: string | PostcssConfig) => Promise<Loading> {
  const mode = build.hot ? 'development' : 'production'
  const stripTypes = async (code: string): Promise<string> =>
    (await build.esbuild.transform(code, { loader: 'ts', format: 'cjs', logLevel: 'silent' })).code
  let last: { version: string; setup: Promise<PostcssSetup> } | undefined
  return async source => {
    const file = typeof source === 'string' ? source : undefined
    try {
      const version = file ? `${file} ${statSync(file).mtimeMs}` : ''
      if (last?.version !== version) {
        const config = Promise.resolve(typeof source === 'string' ? readConfig(source, mode, stripTypes) : source)
        last = { version, setup: config.then(read => setUp(read, file ? dirname(file) : root, root)) }
      }
      return { setup: await last.setup }
    } catch (error) {
      last = undefined
      const name = file ? projectPath(root, file) : 'The "css.postcss" option'
      const { message } = error as Error
      const unfound = /^Cannot find (?:module|package) '((?:@[^/']+\/)?\w[^/':]*)['/]/.exec(message)?.[1]
      const missing = error instanceof MissingPackage ? message : unfound
      if (missing) return { failure: missingTool(root, name, missing) }
      return { failure: { errors: [problem('postcss-config', `${name} cannot be loaded: ${message}`)] } }
    }
  }
}

export async function runPostcss(sheet: Sheet, { plugins, syntaxes }: PostcssSetup): Promise<Compiled | undefined> {
  if (plugins.length === 0) return undefined
  const file = findTool('postcss', sheet.root, HOSTS)
  if (!file) return missingTool(sheet.root, 'The PostCSS config', 'postcss')
  const postcss = await importTool<typeof Postcss.default>(file)
  const from = sheet.path + sheet.suffix
  const map = sheet.wantsMap && { inline: false, annotation: false, prev: false, absolute: true }
  try {
    const result = await postcss(plugins as Postcss.AcceptedPlugin[]).process(sheet.contents, {
      ...syntaxes,
      from,
      to: from,
      map,
    })
    const warnings = result.warnings().map(({ text, plugin, node, line, column = 1 }) => {
      const location = line ? locateIn(sheet, node?.source?.input.file ?? from, line - 1, column - 1) : null
      return problem('postcss-warning', plugin ? `${plugin}: ${text}` : text, location)
    })
    const json = result.map && (JSON.parse(result.map.toString()) as SourceMap)
    return { contents: result.css, map: mapFor(sheet, json), warnings, ...dependenciesOf(result.messages) }
  } catch (error) {
    const { name, reason, file: faulty = from, line = 1, column = 1 } = error as Postcss.CssSyntaxError
    if (name !== 'CssSyntaxError') throw error
    return {
      errors: [problem('postcss-error', reason, locateIn(sheet, faulty, line - 1, column - 1))],
      watchFiles: [faulty],
    }
  }
}

function dependenciesOf(messages: readonly Postcss.Message[]): HookResult {
  const watchFiles = messages.filter(({ type }) => type === 'dependency').map(({ file }) => resolve(file as string))
  const folders = messages.filter(({ type }) => type === 'dir-dependency')
  const watched = folders.map(({ dir, glob = '**/*' }) => watchGlob(resolve(dir as string), glob as string))
  return {
    watchFiles: [...new Set([...watchFiles, ...watched.flatMap(({ files }) => files)])],
    watchDirs: watched.flatMap(tree => tree.folders),
  }
}

function watchGlob(folder: string, glob: string): ReturnType<typeof listTree> {
  const { folders, files } = listTree(folder, /\/|\*\*/.test(glob))
  const matches = picomatch()(glob)
  return { folders, files: files.filter(file => matches(projectPath(folder, file))) }
}
