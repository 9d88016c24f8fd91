import { readFileSync, existsSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import {
  applyEdits,
  decodeText,
  insert,
  mapEdits,
  replace,
  scanStyle,
  withForwardSlashes,
  type Edit,
  type PluginBuild,
  type ScannedStyle,
} from '../../bundler/public.ts'
import { resolveStyle, type Compiled, type Sheet } from './sheet.ts'

/** Puts the plain sheets that a sheet imports in place of its `@import` rules, for a tool that must see them together. */
export async function inlineImports(sheet: Sheet, build: PluginBuild): Promise<Compiled | undefined> {
  if (!/@import/i.test(sheet.contents)) return undefined
  const watchFiles = new Set<string>()
  /** The rules that stay must still come before all others. */
  const staying: string[] = []

  const fromSheet = (written: ScannedStyle['urls'][number], folder: string): Edit[] => {
    const [, file, tail] = /^(?![a-z][\w+.-]*:|\/)([^?#]+)(.*)$/is.exec(written.url) ?? []
    if (!file || folder === dirname(sheet.path) || !(file[0] === '.' || existsSync(join(folder, decodeURI(file)))))
      return []
    const path = withForwardSlashes(relative(dirname(sheet.path), join(folder, file)))
    return [replace(written, `url(${JSON.stringify((path.startsWith('../') ? path : `./${path}`) + tail)})`)]
  }

  async function editsOf(text: string, within: readonly string[]): Promise<Edit[]> {
    const folder = dirname(within[0])
    const { imports, urls } = scanStyle(text)
    const edits = urls.flatMap(url => fromSheet(url, folder))
    for (const rule of imports) {
      const path = await resolveStyle(build, rule.target.url, folder)
      let inner = ''
      if (!path || !/(?<!\.module)\.(css|pcss|postcss)$/i.test(path)) {
        const moved = fromSheet(rule.target, folder).map(edit => ({
          ...edit,
          start: edit.start - rule.start,
          end: edit.end - rule.start,
        }))
        staying.push(applyEdits(text.slice(rule.start, rule.end), moved).replace(/;?$/, ';'))
      } else if (!within.includes(path)) {
        watchFiles.add(path)
        const imported = decodeText(readFileSync(path)).replace(/^@charset "[^"]*";/, '')
        const body = applyEdits(imported, await editsOf(imported, [path, ...within]))
        inner = `${rule.preludes.map(prelude => `${prelude} {`).join('')}${body}\n${'}'.repeat(rule.preludes.length)}`
      }
      edits.push(replace(rule, inner))
    }
    return edits
  }

  const edits = await editsOf(sheet.contents, [sheet.path])
  if (watchFiles.size === 0) return undefined
  edits.unshift(insert(scanStyle(sheet.contents).imports[0].start, staying.join('')))
  const map = sheet.wantsMap ? mapEdits(sheet.contents, edits, basename(sheet.path)) : undefined
  return { contents: applyEdits(sheet.contents, edits), map, watchFiles: [...watchFiles] }
}
