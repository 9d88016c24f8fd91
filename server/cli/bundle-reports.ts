import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  analyzeMetafileSync,
  BUILD_OPTIONS,
  Logger,
  problem,
  writeFiles,
  type MangleCache,
  type Message,
  type Plugin,
} from '../../bundler/index.ts'
import type { CommandFlags } from './bundle-flags.ts'

/** `--metafile`, `--mangle-cache` and `--analyze`, after each build that succeeds: also under `--watch`. */
export function reportsPlugin({ metafilePath, mangleCacheFile, analyze }: CommandFlags): Plugin {
  return {
    name: 'command-line',
    setup({ initialOptions, onEnd }) {
      initialOptions.metafile = Boolean(metafilePath || analyze)
      onEnd(({ metafile, mangleCache }) => {
        if (analyze && metafile) {
          const { stream, color } = new Logger(initialOptions)
          stream.write(`${analyzeMetafileSync(metafile, { color, verbose: analyze === 'verbose' })}\n`)
        }
        const files = [...jsonFile(metafilePath, metafile), ...jsonFile(mangleCacheFile, mangleCache)]
        return { errors: writeFiles(files, process.cwd()) }
      })
    },
  }
}

function jsonFile(path: string | undefined, value: object | undefined): { path: string; contents: Uint8Array }[] {
  return path && value ? [{ path: resolve(path), contents: Buffer.from(`${JSON.stringify(value, null, 2)}\n`) }] : []
}

export function readMangleCache(path: string, errors: Message[]): MangleCache {
  let reason: string | undefined
  try {
    const cache: unknown = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {}
    reason = BUILD_OPTIONS.mangleCache.kind.check(cache, path)?.text
    if (!reason) return cache as MangleCache
  } catch (error) {
    reason = (error as Error).message
  }
  errors.push(problem('invalid-flag', `"${path}" is not a mangle cache`, null, reason))
  return {}
}
