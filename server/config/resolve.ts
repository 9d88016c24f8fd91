import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Plugin, Problems } from '../../bundler/index.ts'
import { readEnvFiles, type Env } from '../../plugins/env/files.ts'
import type { ViteProject } from '../../plugins/vite/project.ts'
import type { ConfigContext } from './define.ts'
import type { Config } from './options.ts'
import { findTemplate, readPackage, type AppPackage } from './package.ts'
import { browserslistTarget } from './browserslist.ts'

/** A config with its defaults filled in and its paths absolute. */
export interface ResolvedConfig extends Config {
  readonly root: string
  /** Those that are written for esbuild or devsrv. */
  readonly plugins: Plugin[]
  /** Set if the config is Vite's, or has plugins of Vite's. */
  readonly vite: ViteProject | undefined
  /** A path, a URL or `./`, with a slash at its end. */
  readonly base: string
  /** The path that `start` and `preview` serve the app under, with a slash at both ends. */
  readonly servedBase: string
  readonly mode: string
  readonly publicDir: string | false
  readonly outdir: string
  readonly envDir: string | false
  /** Every variable of the env files, the private ones too. */
  readonly env: Env
  readonly package: AppPackage
  /** The page of an app in Create React App's shape. */
  readonly template: string | undefined
}

export const realFolder = (path: string): string => (existsSync(path) ? realpathSync(path) : path)

export function resolveConfig(
  config: Config & Pick<ResolvedConfig, 'plugins' | 'vite'>,
  root: string,
  context: ConfigContext,
  problems: Problems,
): ResolvedConfig {
  const mode = config.mode ?? context.mode
  const publicDir = config.publicDir === false ? false : resolve(root, config.publicDir ?? 'public')
  const envDir = config.envDir !== false && resolve(root, config.envDir ?? '')
  const env = envDir ? readEnvFiles(envDir, mode, problems) : {}
  const appPackage = readPackage(root)
  const template = config.entryPoints ? undefined : findTemplate(root, publicDir)
  const { homepage, proxy }: Partial<AppPackage> = template ? appPackage : {}
  const publicUrl = template && (process.env.PUBLIC_URL || env.PUBLIC_URL)
  // Of a home page only the path counts: the app's files come from whichever host serves the page.
  const base = normalizeBase(config.base ?? config.publicPath ?? (publicUrl || homepage?.replace(ORIGIN, '') || '/'))
  const stage = context.command === 'start' ? 'development' : 'production'
  const listed =
    config.target || config.lib || context.command === 'preview' ? undefined : browserslistTarget(root, stage, problems)
  return {
    ...config,
    // The list is no promise that its oldest browser can run syntax which cannot be lowered.
    ...(listed && { target: listed, supported: { 'top-level-await': true, bigint: true, ...config.supported } }),
    proxy: config.proxy ?? (proxy ? { '*': proxy } : undefined),
    fallback: config.fallback ?? (config.appType ?? 'spa') === 'spa',
    root,
    base,
    servedBase: base === './' ? '/' : base.replace(ORIGIN, ''),
    mode,
    publicDir,
    outdir: resolve(root, config.outdir ?? 'dist'),
    envDir,
    env,
    package: appPackage,
    template,
  }
}

const ORIGIN = /^(https?:)?\/\/[^/]+/i

function normalizeBase(base: string): string {
  if (base === '' || base.startsWith('.')) return './'
  const [origin] = ORIGIN.exec(base) ?? ['']
  const { pathname } = new URL(`http://localhost/${base.slice(origin.length)}/`)
  return origin + pathname.replace(/\/+/g, '/')
}
