import { readdirSync, rmSync, statSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'

/** The user's own, never a shared one such as the temporary folder: what it holds is trusted. */
export function userCacheFolder(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache')
  return join(XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || usual, 'devsrv', name)
}

export function keepNewest(folder: string, count: number): void {
  const files = readdirSync(folder).map(name => join(folder, name))
  if (files.length <= count) return
  const byAge = files.map(path => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time)
  for (const { path } of byAge.slice(count)) rmSync(path)
}
