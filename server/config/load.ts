import { existsSync, readFileSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  decodeText,
  kinds,
  locate,
  noProblems,
  problem,
  projectPath,
  validateOptions,
  type Message,
  type Problems,
} from '../../bundler/index.ts'
import { envFiles } from '../../plugins/env/files.ts'
import type { Command, ConfigContext } from './define.ts'
import { CONFIG_OPTIONS, type Config } from './options.ts'
import { realFolder, resolveConfig, type ResolvedConfig } from './resolve.ts'
import { noticeOfViteConfig, withViteHint } from './vite.ts'

export interface ConfigRequest {
  readonly command: Command
  /** Where to look for the config. By default, the working directory. */
  readonly root?: string
  readonly configFile?: string | false
  /** Flags, or the options of `start()`. They win over the file. */
  readonly overrides?: Config
}

export interface LoadedConfig {
  /** Unset when there are errors. */
  readonly config: ResolvedConfig | undefined
  /** Each file whose change, coming or going would give another config. */
  readonly files: readonly string[]
  readonly problems: Problems
}

const CONFIG_NAMES = ['ts', 'js', 'mjs', 'mts'].map(extension => `devsrv.config.${extension}`)

/** Reads the config and the env files afresh. Bad input never makes it throw. */
export async function loadConfig({
  command,
  configFile,
  overrides = {},
  ...request
}: ConfigRequest): Promise<LoadedConfig> {
  const problems: Problems = { errors: validateOptions(CONFIG_OPTIONS, overrides), warnings: [] }
  if (problems.errors.length > 0) return { config: undefined, files: [], problems }
  const chosenRoot = request.root ?? overrides.root
  const folder = realFolder(resolve(chosenRoot ?? ''))
  const context = { command, mode: overrides.mode ?? (command === 'start' ? 'development' : 'production') }
  const files =
    configFile === false ? [] : (configFile ? [configFile] : CONFIG_NAMES).map(name => resolve(folder, name))
  const file = files.find(existsSync)
  if (configFile && !file) problems.errors.push(problem('missing-config', `There is no config file at "${configFile}"`))

  const written = file ? await readConfigFile(file, folder, context, files, problems) : {}
  const root = realFolder(resolve(folder, overrides.root ? '' : (written?.root ?? '')))
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory())
    problems.errors.push(problem('missing-root', `There is no folder at "${root}"`))
  if (!written || problems.errors.length > 0) return { config: undefined, files, problems }

  if (!file && configFile !== false && command !== 'preview') problems.warnings.push(...noticeOfViteConfig(root))
  const config = resolveConfig(merge(written, overrides), root, context, problems)
  files.push(...envFiles(config.envDir, config.mode), ...(config.template ? [resolve(root, 'package.json')] : []))
  return { config, files: [...new Set(files)], problems }
}

async function readConfigFile(
  file: string,
  folder: string,
  context: ConfigContext,
  files: string[],
  problems: Problems,
): Promise<Config | undefined> {
  const { evaluateConfig } = await import('./evaluate.ts')
  const own = noProblems()
  const config = await evaluateConfig(file, folder, context, { files, problems: own })
  if (own.errors.length === 0)
    own.errors.push(...validateOptions(CONFIG_OPTIONS, config).map(fault => placed(withViteHint(fault), file, folder)))
  problems.errors.push(...own.errors)
  problems.warnings.push(...own.warnings)
  return own.errors.length === 0 ? (config as Config) : undefined
}

/** Points a message about an option at the place in the file that names it. */
function placed(fault: Message, file: string, folder: string): Message {
  const source = { name: projectPath(folder, file), text: decodeText(readFileSync(file)) }
  const names = /"([^"]*)"/.exec(fault.text)?.[1].match(/\w+/g) ?? []
  const place = names.map(name => new RegExp(`\\b${name}(?=['"]?\\s*[:,}(])`).exec(source.text)).findLast(Boolean)
  const notes = [...fault.notes, { text: `It is set in ${source.name}.`, location: null }]
  if (!place) return { ...fault, notes }
  return { ...fault, location: locate(source, { start: place.index, end: place.index + place[0].length }) }
}

/** Tables such as `define` are joined, and so are the plugins. Anything else is replaced. */
function merge(written: Config, overrides: Config): Config {
  const merged: Record<string, unknown> = { ...written }
  for (const [name, value] of Object.entries(overrides) as [string, unknown][]) {
    const before = merged[name]
    const isTable = kinds.isPlainObject(before) && kinds.isPlainObject(value) && !(value instanceof RegExp)
    if (value !== undefined) merged[name] = isTable && name !== 'entryPoints' ? { ...before, ...value } : value
  }
  return { ...merged, plugins: [...(written.plugins ?? []), ...(overrides.plugins ?? [])] }
}
