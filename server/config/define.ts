import type { Config } from './options.ts'

export type Command = 'start' | 'build' | 'preview'

export interface ConfigContext {
  readonly command: Command
  /** From `--mode`; otherwise `development` under `start`, and `production` for the others. */
  readonly mode: string
}

export type ConfigExport = Config | Promise<Config> | ((context: ConfigContext) => Config | Promise<Config>)

/** Gives a config file its types. */
export function defineConfig(config: Config): Config
export function defineConfig(config: ConfigExport): ConfigExport
export function defineConfig(config: ConfigExport): ConfigExport {
  return config
}
