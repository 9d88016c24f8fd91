import { readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { decodeDataUrl } from '../compile/data/data-url.ts'
import { ownModule } from '../compile/own-modules.ts'
import { matches, type PluginHost } from '../host/host.ts'
import type { OnLoadArgs } from '../host/types.ts'
import { checkEncoding } from '../messages/encoding.ts'
import { problem } from '../messages/message.ts'
import { loaderFor } from '../options/loaders.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import type { Loaded } from '../records/contents.ts'
import type { Module } from '../records/module.ts'
import { OWN_NAMESPACE } from '../records/record.ts'
import type { Report } from '../records/report.ts'
import { readAnyFile } from '../resolve/archives.ts'
import { DATA_URL_NAMESPACE, DISABLED_NAMESPACE } from '../resolve/resolver.ts'
import { checkSize } from '../compile/limits.ts'
import { parseMap } from '../text/source-map.ts'

const TEXT_LOADER = /^([jt]sx?|json|text|(\w+-)?css)$/

/** Asks the plugins, then the disk, unless its bytes are `known`. Gives nothing on failure: `report` then says why. */
export async function loadContents(
  module: Module,
  pluginData: unknown,
  { host, settings }: { host: PluginHost; settings: Settings },
  report: Report,
  known?: Loaded['contents'],
): Promise<Loaded | undefined> {
  const { key } = module
  if (key.namespace === OWN_NAMESPACE) return { contents: ownModule(key.path, settings), loader: 'js', resolveDir: '' }
  const folder = key.namespace === 'file' ? dirname(key.path) : ''
  for (const hook of host.onLoad) {
    if (!matches(hook.options, key)) continue
    const args: OnLoadArgs = {
      namespace: key.namespace,
      path: key.path,
      suffix: key.suffix,
      with: { ...key.with },
      pluginData,
    }
    const result = await host.call(hook, args, report)
    if (report.errors.length > 0) return undefined
    if (result?.contents === undefined) continue
    return {
      contents: result.contents,
      loader: result.loader === 'default' ? loaderFor(key, settings) : (result.loader ?? 'js'),
      resolveDir: result.resolveDir ? resolve(settings.root, result.resolveDir) : folder,
      pluginData: result.pluginData,
      map: result.map ? parseMap(result.map) : undefined,
      references: result.references,
    }
  }
  if (key.namespace === DISABLED_NAMESPACE) return { contents: '', loader: 'empty', resolveDir: '' }
  if (key.namespace === DATA_URL_NAMESPACE) return loadDataUrl(key.path)
  if (key.namespace !== 'file') {
    const remedy = `Add an "onLoad" for the namespace "${key.namespace}".`
    report.errors.push(problem('unloaded-module', `No plugin loads "${module.id}"`, null, remedy))
    return undefined
  }
  try {
    const loader = loaderFor(key, settings)
    const isText = TEXT_LOADER.test(loader ?? '')
    let contents = known ?? (isText ? readPlainText(key.path) : undefined) ?? readAnyFile(key.path)
    if (contents.length === 0 && module.record && settings.linker === 'hot') contents = await readWhenWritten(key.path)
    // Before any hook decodes it.
    const refusal = checkSize(module.id, contents.length, loader ?? 'default')
    if (refusal) return void report.errors.push(refusal)
    const guess = isText && typeof contents !== 'string' && !isInPackage(key.path) && checkEncoding(module.id, contents)
    if (guess) report.warnings.push(guess)
    return { contents, loader, resolveDir: folder, isFromDisk: true }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException
    report.errors.push(
      problem(
        'unreadable-file',
        `"${module.id}" cannot be read`,
        null,
        code === 'ENOENT' ? 'It does not exist.' : message,
      ),
    )
    return undefined
  }
}

/** In one call, a file that is UTF-8 with no mark, as nearly all are. Any other has to be read as bytes. */
function readPlainText(path: string): string | undefined {
  try {
    const text = readFileSync(path, 'utf8')
    return /^(\ufeff|[^]?\0)/.test(text) || text.includes('\ufffd') ? undefined : text
  } catch {
    return undefined
  }
}

const HALF_SAVED_MS = 250

/** Editors truncate before they write, so a file that has only just become empty is given time before it is believed. */
async function readWhenWritten(path: string): Promise<Buffer> {
  const deadline = Math.min(statSync(path).mtimeMs, Date.now()) + HALF_SAVED_MS
  for (;;) {
    const contents = readFileSync(path)
    if (contents.length > 0 || Date.now() > deadline) return contents
    await new Promise(resolve => setTimeout(resolve, 2))
  }
}

function loadDataUrl(url: string): Loaded {
  const header = url.slice(0, url.indexOf(','))
  const loader = header.includes('/css') ? 'css' : header.includes('/json') ? 'json' : 'js'
  return { contents: decodeDataUrl(url), loader, resolveDir: '' }
}
