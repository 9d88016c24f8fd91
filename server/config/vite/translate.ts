import type { Message } from '../../../bundler/index.ts'
import type { ViteConfig, ViteProject } from '../../../plugins/vite/project.ts'
import type { Command } from '../define.ts'
import type { Config } from '../options.ts'

export interface Source {
  /** The options before the plugins' hooks, and after them. */
  readonly given: ViteConfig
  readonly written: ViteConfig
  readonly project: ViteProject
  readonly command: Command
  readonly folder: string
}

export function translate({ written, project }: Source): { config: Omit<Config, 'plugins'>; warnings: Message[] } {
  const { root, base, mode, publicDir, envDir, envPrefix, build } = written
  const define = Object.fromEntries(
    Object.entries({ ...written.define, ...written.environments.client?.define }).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : String(JSON.stringify(value)),
    ]),
  )
  const places = project.file && { root, base, mode, publicDir, envDir, envPrefix, outdir: build?.outDir }
  return { config: { ...places, define }, warnings: [] }
}
