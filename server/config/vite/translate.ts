// Applies the table of Vite's options to a config.
import { problem, validateOptions, type Message, type Untyped } from '../../../bundler/index.ts'
import type { ViteConfig, ViteProject } from '../../../plugins/vite/project.ts'
import type { Command } from '../define.ts'
import { CONFIG_OPTIONS } from '../options.ts'
import { filledIn, isTable } from './merge.ts'
import { namesOf, type Row, type Translation } from './options/row.ts'
import { VITE_OPTIONS } from './options/table.ts'

export interface Source {
  /** What the user wrote. */
  readonly given: ViteConfig
  /** The options to translate: no defaults, and with those of plugins. */
  readonly written: ViteConfig
  readonly project: ViteProject
  readonly command: Command
}

const ROWS = new Map(VITE_OPTIONS.flatMap(row => namesOf(row.names).map(name => [name, row] as const)))

/** Lists that several rows add to. */
const JOINED = ['plugins', 'inject', 'drop', 'pure']

export function translate({ given, written, project, command }: Source): { config: Translation; warnings: Message[] } {
  const warnings: Message[] = []
  const options = inOneSpelling(written)
  const own = inOneSpelling(given)
  const rank = (row?: Row): number => VITE_OPTIONS.indexOf(row!)
  let config: Translation = {}
  for (const { path, value, row } of [...settingsIn(options)].sort((a, b) => rank(a.row) - rank(b.row))) {
    const isFromPlugin = path.reduce((table, key) => table?.[key], own) === undefined
    const refuse = (advice: string, part?: string): undefined => {
      const name = [...path, ...(part ? [part] : [])].join('.')
      const text = `Vite's option "${name}"${isFromPlugin ? ', which a plugin sets,' : ''} is not honoured`
      warnings.push(problem('ignored-vite-option', text, null, `${advice.replaceAll('`', '"')}.`))
    }
    const setting = { key: path.at(-1)!, isFromPlugin, options, project, command, refuse }
    const result = row ? row.translate(value, setting) : refuse('devsrv has nothing like it')
    const [fault] = result ? validateOptions(CONFIG_OPTIONS, result) : []
    if (fault) refuse(`In devsrv, ${fault.text}`)
    else if (result) config = joined(config, result)
  }
  return { config, warnings: [...new Map(warnings.map(warning => [warning.text, warning])).values()] }
}

function joined(before: Translation, more: Translation): Translation {
  const lists = JOINED.filter(name => name in before && name in more)
  const all = lists.map(name => [name, [before, more].flatMap((part: ViteConfig) => part[name])])
  return { ...filledIn(before, more), ...Object.fromEntries(all) }
}

/** Each option that is set, with its own row or that of the nearest section around it. */
function* settingsIn(
  table: ViteConfig,
  above: string[] = [],
  outer?: Row,
): Iterable<{ path: string[]; value: Untyped; row: Row | undefined }> {
  for (const [key, value] of Object.entries(table)) {
    if (isUnset(value)) continue
    const path = [...above, key]
    const name = path.join('.')
    const row = ROWS.get(name) ?? outer
    const isSection = [...ROWS.keys()].some(other => other.startsWith(`${name}.`))
    if (isSection && isTable(value)) yield* settingsIn(value, path, row?.fate === 'translated' ? undefined : row)
    // `esbuild: false` leaves the compiling to a plugin.
    else if (row || !isSection || value !== false) yield { path, value, row }
  }
}

const isUnset = (value: unknown): boolean =>
  value === undefined || value === null || (isTable(value) && Object.values(value).every(isUnset))

/** Puts the options of the environment `client` at the top, and Rolldown's under the name of Rollup's. */
function inOneSpelling({ environments: { client, ...environments } = {}, ...top }: ViteConfig): ViteConfig {
  const { consumer: _consumer, ...ofClient } = client ?? {}
  const options = filledIn(renamed(top), renamed(ofClient))
  const output = options.build?.rollupOptions?.output
  if (!Array.isArray(output)) return { ...options, environments }
  // Outputs after the first have no row, and so get a warning.
  const others = Object.fromEntries(output.map((each, at) => [`output[${at}]`, at > 0 ? each : undefined]))
  return filledIn({ ...options, environments }, { build: { rollupOptions: { output: output[0] ?? {}, ...others } } })
}

function renamed(options: ViteConfig): ViteConfig {
  const sections = ['build', 'worker', 'optimizeDeps'].filter(name => options[name]?.rolldownOptions)
  const entries = sections.map(name => {
    const { rolldownOptions, rollupOptions = {}, ...rest } = options[name]
    return [name, { ...rest, rollupOptions: filledIn(rollupOptions, rolldownOptions) }]
  })
  return { ...options, ...Object.fromEntries(entries) }
}
