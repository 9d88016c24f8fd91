import { statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type Picomatch from 'picomatch'
import type * as Postcss from 'postcss'
import {
  isFailure,
  lazyLibrary,
  problem,
  projectPath,
  type HookResult,
  type PluginBuild,
  type SourceMap,
} from '../../bundler/public.ts'
import { findTool, importTool, missingPackageOf, missingTool } from '../project-tools.ts'
import { MissingPackage, readConfig, setUp, type PostcssConfig, type PostcssSetup } from './postcss-config.ts'
import { listTree, locateIn, mapFor, type Compiled, type Sheet } from './sheet.ts'

const picomatch = lazyLibrary<typeof Picomatch>('picomatch')

/** Packages that bring PostCSS with them, so that a project need not list it. */
const HOSTS = ['@tailwindcss/postcss', 'tailwindcss', 'vite', 'postcss-loader']

/** `files` are the config and all that it imports. */
export type Loading = { readonly files: readonly string[] } & (
  | { readonly setup: PostcssSetup; readonly failure?: undefined }
  | { readonly failure: HookResult }
)

const versionOf = (files: readonly string[]): string =>
  files.map(file => statSync(file, { throwIfNoEntry: false })?.mtimeMs).join()

/** Loads a config once for each version of its files. One that fails is tried again. */
export function postcssLoader(build: PluginBuild, root: string): (source: string | PostcssConfig) => Promise<Loading> {
  let last: { source: unknown; files: string[]; version?: string; setup: Promise<PostcssSetup> } | undefined
  return async source => {
    const file = typeof source === 'string' ? source : undefined
    if (last?.source !== source || (last.version !== undefined && last.version !== versionOf(last.files))) {
      const files = file ? [file] : []
      const config = Promise.resolve(typeof source === 'string' ? readConfig(source, build, files) : source)
      last = { source, files, setup: config.then(read => setUp(read, file ? dirname(file) : root, root)) }
    }
    const current = last
    const { files } = current
    try {
      const setup = await current.setup
      current.version ??= versionOf(files)
      return { setup, files }
    } catch (error) {
      last = undefined
      const name = file ? projectPath(root, file) : 'The "css.postcss" option'
      const { message } = error as Error
      const missing = error instanceof MissingPackage ? message : missingPackageOf(message)
      if (missing) return { files, failure: missingTool(root, name, missing) }
      const errors = isFailure(error)
        ? error.errors
        : [problem('postcss-config', `${name} cannot be loaded: ${message}`)]
      return { files, failure: { errors } }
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
