import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { problem, type Message } from '../../bundler/index.ts'

const CONFIG_NAMES = ['ts', 'js', 'mjs', 'mts', 'cjs', 'cts'].map(extension => `vite.config.${extension}`)
const SECTIONS = /"(server|build|resolve|esbuild|optimizeDeps|preview)"/
const GUIDE = new URL('../../../docs/migration.md', import.meta.url).href

/** A restart of the server does not tell again. */
const toldRoots = new Set<string>()

export function noticeOfViteConfig(root: string): Message[] {
  const name = CONFIG_NAMES.find(name => existsSync(join(root, name)))
  if (!name || toldRoots.has(root)) return []
  toldRoots.add(root)
  const remedy = `Many apps need none of it. Its options are mapped to those of devsrv.config.ts in ${GUIDE}`
  return [problem('unread-vite-config', `${name} is not read`, null, remedy)]
}

/** For a config that was pasted from Vite's. */
export function withViteHint(fault: Message): Message {
  if (fault.id !== 'unknown-option' || !SECTIONS.test(fault.text)) return fault
  return { ...fault, notes: [{ text: `The config is flat. Vite's options are mapped in ${GUIDE}`, location: null }] }
}
