import { resolve } from 'node:path'
import type * as Oxc from 'oxc-resolver'
import type { Settings } from '../options/settings.ts'

/** What asks for a file, which decides the conditions, fields and extensions that apply. */
export type Flavour = 'import' | 'require' | 'style' | 'tsconfig'

const TYPESCRIPT_TWINS = {
  '.js': ['.js', '.ts', '.tsx'],
  '.jsx': ['.jsx', '.ts', '.tsx'],
  '.mjs': ['.mjs', '.mts'],
  '.cjs': ['.cjs', '.cts'],
}

export function libraryOptions(settings: Settings, flavour: Flavour, inPackage: boolean): Oxc.NapiResolveOptions {
  const { platform, resolveExtensions, loader } = settings
  const common = {
    symlinks: !settings.preserveSymlinks,
    nodePath: false,
    modules: ['node_modules', ...(settings.nodePaths ?? []).map(path => resolve(settings.root, path))],
  }
  if (flavour === 'tsconfig') {
    return {
      ...common,
      extensions: ['.json'],
      mainFiles: ['tsconfig'],
      mainFields: ['tsconfig'],
      conditionNames: ['require', 'node'],
    }
  }
  const browserFields = flavour === 'require' ? ['browser', 'main', 'module'] : ['browser', 'module', 'main']
  const mainFields = settings.mainFields ?? { browser: browserFields, node: ['main', 'module'], neutral: [] }[platform]
  const conditions = [
    ...(settings.conditions ?? (platform === 'neutral' ? [] : ['module'])),
    ...(platform === 'neutral' ? [] : [platform]),
  ]
  if (flavour === 'style') {
    const extensions = resolveExtensions.filter(extension => (loader[extension] ?? 'css').endsWith('css'))
    return {
      ...common,
      extensions,
      mainFields: ['style', ...mainFields],
      conditionNames: ['style', 'import', ...conditions],
    }
  }
  // A package that ships its TypeScript beside its JavaScript means the JavaScript.
  const rank = (extension: string): number =>
    loader[extension]?.startsWith('ts') ? 1 : loader[extension]?.match(/^jsx?$/) ? 0 : 2
  return {
    ...common,
    extensions: inPackage ? resolveExtensions.toSorted((a, b) => rank(a) - rank(b)) : resolveExtensions,
    extensionAlias: TYPESCRIPT_TWINS,
    mainFields,
    aliasFields: platform === 'browser' ? ['browser'] : [],
    conditionNames: [flavour, ...conditions],
  }
}
