import { PUBLIC_PREFIXES, publicVariables, type EnvOptions } from '../../plugins/env/env.ts'
import type { ResolvedConfig } from '../config/index.ts'

export type AppCommand = 'start' | 'build'

/** What the URLs of the app start with. The dev server cannot serve from another host, or from no fixed path. */
export const baseOf = (config: ResolvedConfig, command: AppCommand): string =>
  command === 'start' ? config.servedBase : config.base

export const isDevelopment = (config: ResolvedConfig, command: AppCommand): boolean =>
  command === 'start' || config.env.NODE_ENV === 'development'

/** All that the app's code and pages can learn of their environment. */
export function environmentOf(config: ResolvedConfig, command: AppCommand): EnvOptions {
  const prefixes = [config.vite?.file ? [] : PUBLIC_PREFIXES, config.envPrefix ?? []].flat()
  const variables = publicVariables({ ...config.env, ...process.env }, prefixes)
  const base = baseOf(config, command)
  const DEV = isDevelopment(config, command)
  return {
    meta: { ...variables, MODE: config.mode, BASE_URL: base, DEV, PROD: !DEV, SSR: false },
    process: { ...variables, NODE_ENV: DEV ? 'development' : 'production', PUBLIC_URL: base.slice(0, -1) },
  }
}
