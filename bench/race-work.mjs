// The work folder: the peers and libraries, and a copy of the app for each tool.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writerIn } from './app.mjs'

export const median = list => list.toSorted((a, b) => a - b)[list.length >> 1]

/** Installs what a manifest in bench/ lists, unless that very list has been installed there. */
export function installPeers(work, name = 'package.json') {
  const manifest = readFileSync(new URL(name, import.meta.url), 'utf8')
  const receipt = join(work, 'node_modules/.installed.json')
  if (existsSync(receipt) && readFileSync(receipt, 'utf8') === manifest) return
  writerIn(work)('package.json', manifest)
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: work,
    stdio: ['ignore', 2, 2],
  })
  writeFileSync(receipt, manifest)
}

export function freshApp(app, tool) {
  const root = join(app.work, `app-${tool.name}`)
  app.writeApp(root, app)
  // An empty node_modules keeps each tool's cache inside its own copy of the app.
  mkdirSync(join(root, 'node_modules'))
  for (const [path, text] of Object.entries(tool.files)) writerIn(root)(path, text)
  return root
}
