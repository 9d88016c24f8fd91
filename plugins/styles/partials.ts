import { existsSync, realpathSync } from 'node:fs'
import { dirname, join, posix, relative } from 'node:path'
import type * as ExportMaps from 'resolve.exports'
import {
  applyEdits,
  lazyLibrary,
  lineAndColumn,
  lineStarts,
  originalPosition,
  replace,
  scanStyle,
  withForwardSlashes,
  type PluginBuild,
  type SourceMap,
} from '../../bundler/public.ts'
import { isFile } from '../html/targets.ts'
import { findPackage, readManifest } from '../project-tools.ts'
import { pathOfSource, resolveStyle, type Sheet } from './sheet.ts'

const exportMaps = lazyLibrary<typeof ExportMaps>('resolve.exports')

type Dialect = 'sass' | 'less'

const SPELLINGS: Readonly<Record<Dialect, (folder: string, name: string) => string[]>> = {
  less: (folder, name) => [`${folder}${name}.less`],
  sass: (folder, name) =>
    [name, `_${name}`, `${name}/_index`, `${name}/index`].flatMap(stem => [
      `${folder}${stem}.scss`,
      `${folder}${stem}.sass`,
    ]),
}

/** webpack's loaders marked packages with one. */
const withoutTilde = (specifier: string): string => specifier.replace(/^~(?!\/)/, '')

/** Finds what a preprocessor could not find beside the importer: a file of a package, or behind an alias. */
export async function resolvePartial(
  build: PluginBuild,
  dialect: Dialect,
  written: string,
  folder: string,
): Promise<string | undefined> {
  const specifier = withoutTilde(written)
  const inPackage = pathInPackage(dialect, written, folder)
  if (inPackage && isFile(inPackage)) return inPackage
  const name = posix.basename(specifier)
  const parent = specifier.slice(0, -name.length)
  for (const candidate of [...SPELLINGS[dialect](parent, name), `${parent}_${name}`, specifier]) {
    const path = await resolveStyle(build, candidate, folder)
    if (path && /\.(s[ac]ss|less|css)$/i.test(path)) return path
  }
  return undefined
}

/** What a package offers under the dialect's name, as a condition of its `exports` or as a field; or the plain path. */
export function pathInPackage(dialect: Dialect, written: string, folder: string): string | undefined {
  const [, name, subpath] = /^((?:@[^/]+\/)?\w[^/]*)(.*)$/.exec(withoutTilde(written)) ?? []
  const home = name && findPackage(name, folder)
  if (!home) return undefined
  const manifest = readManifest(home)
  const entry = exportedStyle(manifest, `.${subpath}`, dialect) ?? (subpath ? undefined : manifest[dialect])
  return join(realpathSync(home), typeof entry === 'string' ? entry : subpath)
}

function exportedStyle(manifest: object, subpath: string, dialect: Dialect): string | undefined {
  // The dialect's own file comes before a plain sheet, whatever order the package lists them in.
  for (const conditions of [[dialect], [dialect, 'import'], ['style']]) {
    try {
      const [target = ''] =
        exportMaps().exports(manifest as ExportMaps.Package, subpath, { conditions, unsafe: true }) ?? []
      if (/\.(s[ac]ss|less|css)$/i.test(target)) return target
    } catch {
      // It has nothing under these conditions.
    }
  }
  return undefined
}

/**
 * Sass copies URLs as they are, so one from a partial is relative to the wrong folder. The map says which file wrote
 * it. A mixin may also be passed a URL that is meant from the sheet, so it is moved only if that finds a file.
 */
export function rebaseUrls(sheet: Sheet, css: string, map: SourceMap): string {
  if (!/url\(|image-set\(|@import/i.test(css)) return css
  const { urls, imports } = scanStyle(css)
  const edits = [...urls, ...imports.map(rule => rule.target)].flatMap(written => {
    const [, file, tail] = /^(?![a-z][\w+.-]*:|\/)([^?#]+)(.*)$/is.exec(written.url) ?? []
    const { line, column } = lineAndColumn(lineStarts(css), written.start)
    const source = file && originalPosition(map, line, column)?.source
    const target = source?.startsWith('file:') && join(dirname(pathOfSource(source)), file)
    if (!target || !existsSync(target)) return []
    const path = withForwardSlashes(relative(dirname(sheet.path), target))
    return replace(written, `url(${JSON.stringify((path.startsWith('../') ? path : `./${path}`) + tail)})`)
  })
  return applyEdits(css, edits)
}

export interface PreprocessorOptions {
  /** Text to put before each sheet, or a function that gives the whole text. Other options go to the compiler. */
  readonly additionalData?: string | ((contents: string, path: string) => string | Promise<string>)
  readonly [option: string]: unknown
}

/** The text to compile, and how many lines were added to it. */
export async function withAdditionalData(
  { contents, path }: Sheet,
  data: PreprocessorOptions['additionalData'] = '',
): Promise<{ text: string; addedLines: number }> {
  const text = typeof data === 'string' ? data + contents : await data(contents, path)
  return { text, addedLines: text === contents ? 0 : lineStarts(text).length - lineStarts(contents).length }
}
