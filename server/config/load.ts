import { existsSync, statSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { addProblems, kinds, problem, validateOptions, type Message, type Problems } from '../../bundler/index.ts'
import { envFiles } from '../../plugins/env/files.ts'
import type { Command } from './define.ts'
import type { Reading } from './file.ts'
import { CONFIG_OPTIONS, type Config } from './options.ts'
import { realFolder, resolveConfig, type ResolvedConfig } from './resolve.ts'
import { frameworkIn, needsVite, sortPlugins, VITE_CONFIG_NAMES } from './vite/find.ts'
import type { ViteRequest } from './vite/read.ts'
import type { ViteConfig } from '../../plugins/vite/project.ts'
import { browserslistFiles } from './browserslist.ts'

export interface ConfigRequest {
  readonly command: Command
  /** Where to look for the config. By default, the working directory. */
  readonly root?: string
  readonly configFile?: string | false
  /** Flags, or the options of `start()`. They win over the file. */
  readonly overrides?: Config
  /** Options in Vite's terms, as `createServer()` takes them. */
  readonly inline?: ViteConfig
  /** What is built or run is the server's side. */
  readonly isServerSide?: boolean
}

export interface LoadedConfig {
  /** Unset when there are errors. */
  readonly config: ResolvedConfig | undefined
  /** Each file whose change, coming or going would give another config. */
  readonly files: readonly string[]
  readonly problems: Problems
}

const CONFIG_NAMES = ['ts', 'js', 'mjs', 'mts'].map(extension => `devsrv.config.${extension}`)

/** Once one of these has been of use, a slip in an edit to it is an error, and the server keeps what it has. */
const loadedViteConfigs = new Set<string>()

/** Reads the config and the env files afresh. Bad input never makes it throw. */
export async function loadConfig({
  command,
  configFile,
  overrides = {},
  root: chosen,
  inline = {},
  isServerSide = false,
}: ConfigRequest): Promise<LoadedConfig> {
  const problems: Problems = { errors: validateOptions(CONFIG_OPTIONS, overrides), warnings: [] }
  if (problems.errors.length > 0) return { config: undefined, files: [], problems }
  const folder = realFolder(resolve(chosen ?? overrides.root ?? ''))
  const mode = overrides.mode ?? (command === 'start' ? 'development' : 'production')
  const { file, files } = findConfig(folder, configFile)
  if (configFile && !file) problems.errors.push(problem('missing-config', `There is no config file at "${configFile}"`))

  const framework = !file && configFile === undefined && frameworkIn(folder)
  if (framework) problems.errors.push(needsVite(framework))

  const added = await sortPlugins(overrides.plugins)
  const request = { command, mode, folder, overrides, plugins: added.vite, inline, isServerSide }
  const fromFile = file ? await readFile(file, !configFile, request, files, problems) : { config: {} }
  const reading = fromFile && (await withPlugins(fromFile, request, problems))
  const root = realFolder(resolve(folder, overrides.root ? '' : (reading?.config.root ?? '')))
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    problems.errors.push(problem('missing-root', `There is no folder at "${root}"`))
  if (!reading || problems.errors.length > 0) return { config: undefined, files, problems }

  const plugins = [...(await sortPlugins(reading.config.plugins)).own, ...added.own]
  const merged = { ...merge(reading.config, overrides), plugins, vite: reading.vite }
  const config = resolveConfig(merged, root, { command, mode }, problems)
  files.push(...(config.envDir ? envFiles(config.envDir, config.mode) : []), ...browserslistFiles(root))
  if (config.template) files.push(resolve(root, 'package.json'), resolve(root, 'src/setupProxy.js'))
  return {
    config: problems.errors.length > 0 ? undefined : config,
    files: [...new Set([...files, ...files.map(realFolder)])],
    problems,
  }
}

/** The file to read, and those that would be read if they were there. A devsrv config wins over Vite's. */
function findConfig(folder: string, named: string | false | undefined): { file?: string; files: string[] } {
  const inFolder = (names: string[]): string[] => names.map(name => resolve(folder, name))
  const files = inFolder(named === false ? [] : named ? [named] : CONFIG_NAMES)
  if (named === undefined && !files.some(existsSync)) files.push(...inFolder(VITE_CONFIG_NAMES))
  return { file: files.find(existsSync), files }
}

async function readFile(
  file: string,
  wasFound: boolean,
  request: ViteRequest,
  files: string[],
  problems: Problems,
): Promise<Reading | undefined> {
  const { value, errors, ...run } = await (await import('./file.ts')).readConfigFile(file, wasFound, request)
  files.push(...run.files)
  if (value?.vite) loadedViteConfigs.add(file)
  const isOptional = wasFound && VITE_CONFIG_NAMES.includes(basename(file)) && !loadedViteConfigs.has(file)
  if (!value && isOptional && errors[0].id !== 'needs-vite') {
    problems.warnings.push(unreadNotice(file, errors))
    return { config: {} }
  }
  addProblems(problems, { errors, warnings: [...run.warnings, ...(value?.warnings ?? [])] })
  return value
}

function unreadNotice(file: string, [{ text, location, notes }]: Message[]): Message {
  const notice = problem(
    'unread-vite-config',
    `${basename(file)} cannot be loaded, so the app runs without it`,
    location,
    text,
  )
  return { ...notice, notes: [...notice.notes, ...notes] }
}

/** Vite's plugins in a devsrv config may add options to it. */
async function withPlugins(reading: Reading, request: ViteRequest, problems: Problems): Promise<Reading | undefined> {
  if (reading.vite) return reading
  try {
    const plugins = [...(await sortPlugins(reading.config.plugins)).vite, ...request.plugins]
    if (plugins.length + Object.keys(request.inline).length === 0) return reading
    const { readVitePlugins } = await import('./vite/read.ts')
    const own = merge(reading.config, request.overrides)
    const { config, vite, warnings } = await readVitePlugins(own, { ...request, plugins })
    problems.warnings.push(...warnings)
    return { config: withAdded(reading.config, config), vite }
  } catch (error) {
    const text = `A plugin failed while the config was read: ${error instanceof Error ? error.message : String(error)}`
    problems.errors.push({ ...problem('invalid-config', text), detail: error })
    return undefined
  }
}

/** What plugins put in a list is added to the user's own. */
function withAdded(written: Config, added: Config): Config {
  const lists = (['plugins', 'aliasRules', 'dedupe', 'conditions', 'inject', 'assetsInclude'] as const)
    .filter(name => written[name] && added[name])
    .map(name => [name, [written[name], added[name]].flat()])
  return { ...merge(written, added), ...Object.fromEntries(lists) }
}

/** Tables such as `define` are joined. Anything else is replaced. */
function merge(written: Config, overrides: Config): Config {
  const merged: Record<string, unknown> = { ...written }
  for (const [name, value] of Object.entries(overrides) as [string, unknown][]) {
    const before = merged[name]
    const isTable = kinds.isPlainObject(before) && kinds.isPlainObject(value) && !(value instanceof RegExp)
    // A bare flag such as `--lib` keeps the options that the file has for it.
    if (value !== undefined && !(name === 'lib' && value === true && before))
      merged[name] = isTable && name !== 'entryPoints' ? { ...before, ...value } : value
  }
  return merged
}
