import { existsSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type * as Tracing from '@jridgewell/trace-mapping'
import type { MessageId } from '../messages/ids.ts'
import { lazyLibrary } from '../lazy-library.ts'
import { locate } from '../messages/locate.ts'
import { problem } from '../messages/message.ts'
import { isInPackage, withForwardSlashes } from '../paths.ts'
import type { LoadedModule } from '../records/module.ts'
import { emptyReport, type Report } from '../records/report.ts'
import { readText } from '../resolve/json-file.ts'
import type { SourceMap } from '../text/source-map.ts'
import { decodeDataUrl } from './data/data-url.ts'

const tracing = lazyLibrary<typeof Tracing>('@jridgewell/trace-mapping')

export interface MappedFile {
  readonly id: string
  readonly source: string
  /** Where relative URLs start. Empty for a module that has no place on disk. */
  readonly folder: string
}

/** The comment that names a script's source map. Only comments may follow it. */
export function findMapComment(code: string): { url: string; start: number; end: number } | undefined {
  // Searching forwards is many times faster.
  if (!code.includes('MappingURL=')) return undefined
  const start = code.lastIndexOf('sourceMappingURL=') - '//# '.length
  const match =
    start >= 0 && /^(\/[/*][#@] sourceMappingURL=([^\n\r]*?)(?:\s*\*\/)?)\s*(\n\/\/.*\s*)*$/.exec(code.slice(start))
  const isInString = !/^$|[\s;})]/.test(code.slice(start - 1, start)) || (match && /['"`][;,)]*$/.test(match[2]))
  return match && !isInString ? { url: match[2].trim(), start, end: start + match[1].length } : undefined
}

/** From a module's source to the files that it was made from. A package's own map is read only now. */
export function inputMapOf({ id, key, record }: LoadedModule): SourceMap | undefined {
  if (record.inputMap || key.namespace !== 'file' || !isInPackage(id) || record.style) return record.inputMap
  return readInputMap({ id, source: record.source, folder: dirname(key.path) }, emptyReport())
}

/** The map that an earlier tool left in or beside a script. Its sources are relative to the script's folder. */
export function readInputMap({ id, source, folder }: MappedFile, report: Report): SourceMap | undefined {
  const comment = findMapComment(source)
  if (!comment) return undefined
  const warn = (messageId: MessageId, text: string): undefined => {
    if (!isInPackage(id)) report.warnings.push(problem(messageId, text, locate({ name: id, text: source }, comment)))
  }
  const path = folder ? pathOf(comment.url, folder) : undefined
  if (path && !isInPackage(path)) report.watchFiles.push(path)
  const text = comment.url.startsWith('data:') ? decodeDataUrl(comment.url).toString() : path && readText(path)
  // A map that was never shipped is common, and harmless.
  if (text === undefined)
    return path && existsSync(path) ? warn('missing-source-map', `"${comment.url}" cannot be read`) : undefined
  try {
    return withContents(text, path ? dirname(path) : folder, folder)
  } catch (error) {
    return warn('invalid-source-mappings', `The source map of this file is broken: ${(error as Error).message}`)
  }
}

function withContents(text: string, mapFolder: string, folder: string): SourceMap {
  const { FlattenMap, encodedMappings } = tracing()
  const json = JSON.parse(text.replace(/^\)\]\}'.*/, '')) as Tracing.SectionedSourceMapInput & Partial<SourceMap>
  if (!('sections' in json) && (typeof json.mappings !== 'string' || !Array.isArray(json.sources))) {
    throw new Error('it has no "mappings" or no "sources"')
  }
  const map = new FlattenMap(json)
  const paths = map.resolvedSources.map(url => (mapFolder ? pathOf(url, mapFolder) : undefined))
  return {
    version: 3,
    names: map.names ?? [],
    mappings: encodedMappings(map),
    sources: paths.map((path, index) =>
      path ? withForwardSlashes(relative(folder, path)) : map.resolvedSources[index],
    ),
    sourcesContent: paths.map((path, index) => map.sourcesContent?.[index] ?? (path && readText(path)) ?? null),
  }
}

/** Unset for a URL that names no file. */
function pathOf(url: string, folder: string): string | undefined {
  if (/^(?!file:)[a-z][\w+.-]+:/i.test(url)) return undefined
  try {
    return fileURLToPath(new URL(url, pathToFileURL(`${folder}/`)))
  } catch {
    return resolve(folder, url)
  }
}
