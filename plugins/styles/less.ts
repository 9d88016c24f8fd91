import { existsSync, readFileSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import { unescape } from 'node:querystring'
import {
  applyEdits,
  decodeText,
  problem,
  replace,
  scanStyle,
  withForwardSlashes,
  type PluginBuild,
  type SourceMap,
} from '../../bundler/public.ts'
import { findTool, importTool, missingTool } from '../project-tools.ts'
import { resolvePartial, withAdditionalData, type PreprocessorOptions } from './partials.ts'
import { locateIn, mapFor, watchAll, type Compiler, type Sheet } from './sheet.ts'

interface FileManager {
  loadFile(name: string, folder: string, ...rest: unknown[]): Promise<{ filename: string; contents: string }>
}

interface Less {
  FileManager: new () => FileManager
  render(text: string, options: object): Promise<{ css: string; map?: string; imports: string[] }>
}

interface LessError extends Error {
  filename?: string
  line?: number
  column?: number
}

export function lessCompiler(build: PluginBuild, { additionalData, ...options }: PreprocessorOptions = {}): Compiler {
  return async sheet => {
    const file = findTool('less', sheet.root)
    if (!file) return missingTool(sheet.root, 'A ".less" file', 'less')
    const less = await importTool<Less>(file)
    const { text, addedLines } = await withAdditionalData(sheet, additionalData)
    try {
      const render = (rewriteUrls: string): ReturnType<Less['render']> =>
        less.render(text, {
          rewriteUrls,
          paths: [sheet.root],
          ...options,
          filename: sheet.path,
          plugins: [resolvingPlugin(less, build), ...((options.plugins as unknown[] | undefined) ?? [])],
          sourceMap: sheet.wantsMap && { outputSourceFiles: true, disableSourcemapAnnotation: true },
        })
      const { css: moved, map, imports } = await render('all')
      const css = imports.length > 0 ? await withUrlsThatWork(moved, sheet, () => render('off')) : moved
      const watchFiles = imports.map(path => resolve(path))
      return { contents: css, map: mapFor(sheet, map ? (JSON.parse(map) as SourceMap) : undefined), watchFiles }
    } catch (error) {
      const { message, filename, line, column = 0 } = error as LessError
      if (!filename) throw error
      const location = locateIn(sheet, filename, (line ?? 1) - 1 - (filename === sheet.path ? addedLines : 0), column)
      const { watchFiles = [], watchDirs } = watchAll(sheet, /\.less$/i)
      return { errors: [problem('less-error', message, location)], watchFiles: [...watchFiles, filename], watchDirs }
    }
  }
}

/** Less moves every URL of a partial, also one that has an alias or was passed to a mixin. Those that find no file stay. */
async function withUrlsThatWork(moved: string, sheet: Sheet, unmoved: () => Promise<{ css: string }>): Promise<string> {
  const { urls } = scanStyle(moved)
  const isAstray = ({ url }: { url: string }): boolean =>
    !/^([a-z][\w+.-]*:|[/#])/i.test(url) &&
    !existsSync(resolve(dirname(sheet.path), unescape(url.replace(/[?#].*/, ''))))
  if (!urls.some(isAstray)) return moved
  const written = scanStyle((await unmoved()).css).urls
  const edits = urls.flatMap((url, at) =>
    isAstray(url) && written.length === urls.length && (written[at].url[0] !== '.' || !isAstray(written[at]))
      ? replace(url, `url(${JSON.stringify(written[at].url)})`)
      : [],
  )
  return applyEdits(moved, edits)
}

/** Sends the imports that Less cannot find to the build's resolver. */
function resolvingPlugin(less: Less, build: PluginBuild): object {
  class ResolvingFileManager extends less.FileManager {
    supports(name: string): boolean {
      return !/^(https?:)?\/\//.test(name)
    }

    /** Less reads paths as URLs, and would stop at a `#`. */
    pathDiff(to: string, from: string): string {
      return withForwardSlashes(relative(from, to)).replace(/(?<=.)$/, '/')
    }

    override async loadFile(name: string, folder: string, ...rest: unknown[]): ReturnType<FileManager['loadFile']> {
      const { filename } = await super.loadFile(name, folder, ...rest).catch(async (error: unknown) => {
        const path = await resolvePartial(build, 'less', name, folder)
        if (!path) throw error
        return { filename: path }
      })
      return { filename, contents: decodeText(readFileSync(filename)) }
    }
  }
  const manager = new ResolvingFileManager()
  return {
    install: (_less: Less, plugins: { addFileManager(manager: FileManager): void }) => plugins.addFileManager(manager),
  }
}
