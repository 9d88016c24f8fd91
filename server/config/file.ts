// Reads the config file, be it devsrv's or Vite's.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import {
  decodeText,
  failure,
  kinds,
  locate,
  problem,
  projectPath,
  validateOptions,
  type Message,
  type Plugin,
} from '../../bundler/index.ts'
import { leftToNode, runConfigFile, type ConfigFile, type ConfigRun } from '../../plugins/config-file.ts'
import type { ViteProject } from '../../plugins/vite/project.ts'
import { build } from '../api/index.ts'
import { CONFIG_OPTIONS, type Config } from './options.ts'
import { hasViteName, isViteConfig, VITE_SECTIONS } from './vite/find.ts'
import type { ViteRequest } from './vite/read.ts'
import { readPackage } from './package.ts'

export interface Reading {
  readonly config: Config
  /** Set if the file is Vite's. */
  readonly vite?: ViteProject
  readonly warnings?: readonly Message[]
}

const GUIDE = new URL('../../../docs/vite.md', import.meta.url).href

/** `devsrv` is the copy that is running, installed or not. */
const runningCopy: Plugin = {
  name: 'devsrv:running-copy',
  setup({ onResolve }) {
    const entry = fileURLToPath(new URL('../index.js', import.meta.url))
    onResolve({ filter: /^devsrv$/ }, ({ kind }) => leftToNode(entry, kind))
  },
}

/**
 * An unplugin's esbuild entry loads each file that it transforms as a script, which a component is not. Its Vite entry
 * is the same plugin, and runs after the component's compiler.
 */
function unpluginsFor(folder: string): Plugin[] {
  const { dependencies } = readPackage(folder)
  const plugin: Plugin = {
    name: 'devsrv:unplugins',
    setup(build) {
      build.onResolve(
        { filter: /^unplugin-(vue-components|auto-import|icons|vue-router)\/esbuild$/ },
        async ({ path, ...args }) => {
          const found = await build.resolve(path.replace(/esbuild$/, 'vite'), args)
          return found.errors.length === 0 ? found : undefined
        },
      )
    },
  }
  return dependencies.has('vue') || dependencies.has('svelte') ? [plugin] : []
}

export async function readConfigFile(
  file: string,
  wasFound: boolean,
  request: ViteRequest,
): Promise<ConfigRun<Reading>> {
  const { command, mode, folder } = request
  const seemsVites = hasViteName(file)
  const vite = () => import('./vite/read.ts')
  const endGuess = seemsVites ? guessNodeEnv(command === 'start' ? 'development' : 'production') : undefined
  // Vite finds a config's packages as Node does, so a "baseUrl" must not put a folder in the place of one.
  const tsconfigRaw = seemsVites ? '{}' : undefined
  const source: ConfigFile = {
    file,
    root: folder,
    build,
    id: 'invalid-config',
    plugins: [runningCopy, ...unpluginsFor(folder)],
    tsconfigRaw,
  }
  const run = await runConfigFile(source, async ({ default: exported }, imports): Promise<Reading> => {
    const evaluate = async (asVites: boolean): Promise<Record<string, unknown>> => {
      const context = asVites ? (await vite()).viteEnvOf(request, mode) : { command, mode }
      const config: unknown = await (typeof exported === 'function' ? exported(context) : exported)
      if (kinds.isPlainObject(config)) return config
      const text = `${projectPath(folder, file)} must export an object, or a function that returns one`
      throw failure({
        errors: [problem('invalid-config', text, null, 'Write "export default defineConfig({ … })".')],
        warnings: [],
      })
    }
    let config = await evaluate(seemsVites)
    const isVites = wasFound ? seemsVites : isViteConfig(file, config)
    if (isVites !== seemsVites) config = await evaluate(isVites)
    endGuess?.()
    if (isVites) return (await vite()).readViteConfig(config, { file, wasFound, imports }, request)
    const errors = validateOptions(CONFIG_OPTIONS, config).map(fault => placed(withViteHint(fault), file, folder))
    if (errors.length > 0) throw failure({ errors, warnings: [] })
    return { config }
  })
  if (!run.value) endGuess?.()
  return run
}

/** A config of Vite's can read `NODE_ENV`, though the env files, which it locates, have the last word on it. */
function guessNodeEnv(guess: string): (() => void) | undefined {
  if (process.env.NODE_ENV) return undefined
  process.env.NODE_ENV = guess
  return () => {
    if (process.env.NODE_ENV === guess) delete process.env.NODE_ENV
  }
}

/** For a config that was pasted from Vite's. */
function withViteHint(fault: Message): Message {
  if (fault.id !== 'unknown-option' || !VITE_SECTIONS.some(name => fault.text.includes(`"${name}"`))) return fault
  return { ...fault, notes: [{ text: `The config is flat. Vite's options are mapped in ${GUIDE}`, location: null }] }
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
