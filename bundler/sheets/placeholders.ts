import type { MessageId } from '../messages/ids.ts'
import { locateImport } from '../compile/locate.ts'
import { lazyLibrary } from '../lazy-library.ts'
import { problem, type Problems } from '../messages/message.ts'
import { didYouMean } from '../messages/suggest.ts'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import type { Edit } from '../text/edits.ts'
import { FOREIGN_PLACEHOLDERS, URL_PLACEHOLDERS } from '../records/style.ts'
import { printString } from '../css/tokens.ts'
import type * as Mime from 'mime'

const mime = lazyLibrary<typeof Mime>('mime')

export interface Linking {
  readonly settings: Settings
  /** The URL, as the joined sheet must spell it, of a module with an `asset`, without its query or fragment. */
  urlOf(asset: LoadedModule): string
  /** How the sheet must spell an external file, if not by its path. */
  urlOfExternalFile?(path: string): string
}

/** The edits that put URLs and other modules' values into a sheet's code. */
export function fillPlaceholders(module: LoadedModule, code: string, linking: Linking): Edit[] {
  if (module.record.imports.length === 0) return []
  const editsFor = (pattern: RegExp, fill: (index: number) => string | undefined): Edit[] =>
    Array.from(code.matchAll(pattern), ({ 0: found, 1: first, 2: second, index: start }) => {
      return { start, end: start + found.length, text: fill(Number(first ?? second)) ?? found }
    })
  return [
    ...editsFor(URL_PLACEHOLDERS, index => module.record.imports[index] && printUrl(module, index, linking)),
    ...editsFor(FOREIGN_PLACEHOLDERS, index => foreignValue(module, index, [])),
  ]
}

function printUrl(module: LoadedModule, index: number, linking: Linking): string {
  const target = module.targets[index]
  const url = isLoaded(target) ? (urlOfModule(target, linking) ?? '') : externalUrl(module, index, linking)
  const isAsset = isLoaded(target) && target.record.asset !== undefined
  return isAsset || /[\s"'()\\]/.test(url) ? `url(${printString(url)})` : `url(${url})`
}

/** Without `bundle` nothing is resolved, and each request stays as it was written. */
export function externalUrl(module: LoadedModule, index: number, linking: Linking): string {
  const target = module.targets[index]
  if (!target?.external) return module.record.imports[index].specifier
  return (target.isFile && linking.urlOfExternalFile?.(target.path)) || target.path
}

function urlOfModule(module: LoadedModule, linking: Linking): string | undefined {
  const { record, key } = module
  if (record.asset) return linking.urlOf(module) + key.suffix
  const fragment = /#.*/.exec(key.suffix)?.[0] ?? ''
  const dataUrl = (base64: string, fallback: string): string =>
    `data:${mime().default.getType(key.path) ?? fallback};base64,${base64}${fragment}`
  // The script of these loaders holds the file's contents as its one string.
  const literal = (): string => {
    const { code } = record.script
    return JSON.parse(code.slice(code.indexOf('"'), code.lastIndexOf('"') + 1)) as string
  }
  switch (record.loader) {
    case 'dataurl':
      return literal().replace(/#.*/, '') + fragment
    case 'base64':
    case 'binary':
      return dataUrl(literal(), 'application/octet-stream')
    case 'text':
      return dataUrl(Buffer.from(literal()).toString('base64'), 'text/plain')
    default:
      return undefined
  }
}

function foreignValue(module: LoadedModule, index: number, through: readonly LoadedModule[]): string | undefined {
  const foreign = module.record.style?.sharing?.foreignNames[index]
  const target = foreign && module.targets[foreign.importIndex]
  if (!foreign || !isLoaded(target) || through.includes(target)) return foreign?.name
  const text = target.record.style?.sharing?.values.find(([name]) => name === foreign.name)?.[1] ?? foreign.name
  return text.replace(
    FOREIGN_PLACEHOLDERS,
    (found, inner) => foreignValue(target, +inner, [...through, module]) ?? found,
  )
}

const URL_LOADERS = new Set(['file', 'copy', 'dataurl', 'base64', 'binary', 'text', 'empty'])

/** Reports each request of a sheet whose target cannot be used that way. */
export function checkTargets(module: LoadedModule, settings: Settings, problems: Problems): void {
  const { imports, style } = module.record
  const fail = (index: number, id: MessageId, text: string, ...notes: string[]): void =>
    void problems.errors.push(problem(id, text, locateImport(module, imports[index], settings), ...notes))
  for (const [index, { kind }] of imports.entries()) {
    const target = module.targets[index]
    if (!isLoaded(target)) continue
    const { loader } = target.record
    const cause = `It has the "${loader}" loader.`
    if (kind === 'url-token' && !URL_LOADERS.has(loader)) {
      fail(index, 'invalid-css-target', `"${target.id}" has no URL`, `${cause} Give it "file" or "dataurl".`)
    } else if (kind !== 'url-token' && !target.record.style && loader !== 'empty' && loader !== 'copy') {
      fail(index, 'invalid-css-target', `"${target.id}" is not a stylesheet`, cause)
    }
  }
  for (const { importIndex, name } of style?.sharing?.foreignNames ?? []) {
    const target = module.targets[importIndex]
    if (!isLoaded(target) || !target.record.style) continue
    const names = target.record.style.sharing?.names
    if (names?.includes(name)) continue
    const notes = names ? didYouMean(name, names) : [`That file is not a CSS module. Write "${name} from global".`]
    fail(importIndex, 'undefined-composes-from', `"${target.id}" has no local name "${name}"`, ...notes)
  }
}
