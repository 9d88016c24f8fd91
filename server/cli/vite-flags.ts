import { statSync } from 'node:fs'

/** Vite's spelling of a flag, and ours. */
const RENAMED: Readonly<Record<string, string | undefined>> = {
  '-c': '--config',
  '-m': '--mode',
  '-l': '--log-level',
  '-w': '--watch',
  '--logLevel': '--log-level',
  '--outDir': '--outdir',
  '--assetsDir': '--assets-dir',
  '--assetsInlineLimit': '--assets-inline-limit',
  '--emptyOutDir': '--empty-outdir',
  '--strictPort': '--strict-port',
  '--ssrManifest': '--ssr-manifest',
  '--force': '--no-cache',
  '--clearScreen': '--no-clear-screen',
}

/** These stand alone, and in Vite also take the word after them. */
const OPTIONAL_VALUES: Readonly<Record<string, RegExp | undefined>> = {
  '--host': /./,
  '--open': /^\//,
  '--ssr': /./,
  '--manifest': /\.json$/,
  '--ssr-manifest': /\.json$/,
  '--sourcemap': /^(true|false|inline|hidden)$/,
  '--minify': /^(true|false|esbuild|terser|oxc)$/,
  '--empty-outdir': /^(true|false)$/,
  '--strict-port': /^(true|false)$/,
  '--no-clear-screen': /^(true|false)$/,
}

const VALUES: Readonly<Record<string, string | undefined>> = {
  '--log-level=warn': '--log-level=warning',
  '--sourcemap=hidden': '--sourcemap=external',
  '--minify=esbuild': '--minify',
  '--minify=terser': '--minify',
  '--minify=oxc': '--minify',
}

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false

/** Spells Vite's flags as devsrv does. */
export function withOwnSpelling(args: readonly string[]): string[] {
  const spelled: string[] = []
  for (let at = 0; at < args.length; at++) {
    if (args[at] === '--') return [...spelled, ...args.slice(at)]
    const [written] = args[at].split('=')
    const name = RENAMED[written] ?? written
    let flag = name + args[at].slice(written.length)
    const next = args[at + 1] ?? '-'
    const takesNext =
      name === '--log-level' || (OPTIONAL_VALUES[name]?.test(next) && (name === '--open' || !isFolder(next)))
    if (flag === name && next[0] !== '-' && takesNext) flag += `=${args[++at]}`
    // devsrv never clears the screen.
    if (name !== '--no-clear-screen') spelled.push(VALUES[flag] ?? flag)
  }
  return spelled
}
