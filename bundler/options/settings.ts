import { readFileSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import type { PlainOptions, Format, Loader, Platform } from './types.ts'
import { decodeText } from '../text/decode.ts'

export type Linker = 'hot' | 'static'

export interface EntryPoint {
  readonly in: string
  readonly out?: string
}

/** The options with their defaults filled in. Everything after the options reads these alone. */
export interface Settings extends Readonly<Omit<PlainOptions, 'entryPoints' | 'minify' | 'absWorkingDir'>> {
  readonly linker: Linker
  readonly environment: 'client' | 'ssr'
  /** The working directory, with symlinks followed. */
  readonly root: string
  /** The name in the root's `package.json`, which keeps its CSS modules apart from another package's. */
  readonly packageName: string
  readonly entryPoints: readonly EntryPoint[]
  readonly bundle: boolean
  readonly platform: Platform
  /** Unset keeps each file's own format, which only happens without `bundle`. */
  readonly format: Format | undefined
  readonly target: string[]
  readonly cssTarget: string[]
  readonly define: Record<string, string>
  readonly loader: Record<string, Loader>
  readonly resolveExtensions: string[]
  readonly treeShaking: boolean
  readonly minifyWhitespace: boolean
  readonly minifyIdentifiers: boolean
  readonly minifySyntax: boolean
}

const DEFAULT_FORMATS: Record<Platform, Format> = { browser: 'iife', node: 'cjs', neutral: 'esm' }

const DEFAULT_LOADERS: Record<string, Loader> = {
  '': 'js',
  '.js': 'js',
  '.mjs': 'js',
  '.cjs': 'js',
  '.jsx': 'jsx',
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.json': 'json',
  '.css': 'css',
  '.module.css': 'local-css',
  '.txt': 'text',
}

export function resolveSettings(options: PlainOptions & { plugins?: unknown }, linker: Linker): Settings {
  const { entryPoints, plugins: _plugins, minify = false, absWorkingDir, ...rest } = options
  const folder = resolve(absWorkingDir ?? '')
  const bundle = linker === 'hot' || (options.bundle ?? false)
  const platform = options.platform ?? 'browser'
  const format = linker === 'hot' ? 'esm' : (options.format ?? (bundle ? DEFAULT_FORMATS[platform] : undefined))
  const define = { ...options.define }
  if (bundle && platform === 'browser' && !('process' in define || 'process.env' in define)) {
    define['process.env.NODE_ENV'] ??= minify ? '"production"' : '"development"'
  }
  return {
    ...rest,
    linker,
    environment: options.environment ?? 'client',
    root: options.preserveSymlinks ? folder : realpathSync(folder),
    packageName: packageNameIn(folder),
    entryPoints: listEntryPoints(entryPoints ?? []),
    bundle,
    platform,
    format,
    target: listTargets(options.target),
    cssTarget: listTargets(options.cssTarget ?? options.target),
    define,
    loader: { ...DEFAULT_LOADERS, ...options.loader },
    resolveExtensions: options.resolveExtensions ?? ['.tsx', '.ts', '.jsx', '.js', '.css', '.json'],
    treeShaking: options.treeShaking ?? (bundle || format === 'iife'),
    minifyWhitespace: options.minifyWhitespace ?? minify,
    minifyIdentifiers: options.minifyIdentifiers ?? minify,
    minifySyntax: options.minifySyntax ?? minify,
  }
}

function packageNameIn(folder: string): string {
  try {
    return String(
      (JSON.parse(decodeText(readFileSync(resolve(folder, 'package.json')))) as { name?: unknown }).name ?? '',
    )
  } catch {
    return ''
  }
}

export function listTargets(targets: PlainOptions['target'] = []): string[] {
  return [targets].flat().flatMap(target => target.toLowerCase().split(','))
}

function listEntryPoints(entryPoints: NonNullable<PlainOptions['entryPoints']>): EntryPoint[] {
  return Array.isArray(entryPoints)
    ? entryPoints.map(entry => (typeof entry === 'string' ? { in: entry } : entry))
    : Object.entries(entryPoints).map(([out, path]) => ({ in: path, out }))
}

/** Whether small functions are replaced by their bodies before minifying. */
export const inlinesFunctions = ({ bundle, linker, minifySyntax, keepNames }: Settings): boolean =>
  bundle && linker === 'static' && minifySyntax && !keepNames
