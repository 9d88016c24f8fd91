import { dirname } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type * as Sass from 'sass'
import {
  problem,
  type Location,
  type Message,
  type PluginBuild,
  type SourceMap,
  type MessageId,
} from '../../bundler/public.ts'
import { findTool, importTool, missingTool } from '../project-tools.ts'
import { pathInPackage, rebaseUrls, resolvePartial, withAdditionalData, type PreprocessorOptions } from './partials.ts'
import { locateIn, mapFor, watchAll, type Compiler } from './sheet.ts'

type SassCompiler = Pick<typeof Sass, 'compileStringAsync'> & Partial<Pick<typeof Sass, 'compileString'>>

export function sassCompiler(build: PluginBuild, { additionalData, ...own }: PreprocessorOptions = {}): Compiler {
  const options = own as Sass.StringOptions<'async'>
  let compiler: Promise<SassCompiler> | undefined
  return async sheet => {
    const file = findTool('sass-embedded', sheet.root) ?? findTool('sass', sheet.root)
    if (!file) return missingTool(sheet.root, `A ".${sheet.language}" file`, 'sass')
    const sass = await (compiler ??= startCompiler(file, build))
    const { text, addedLines } = await withAdditionalData(sheet, additionalData)
    const place = (span: Sass.SourceSpan | undefined): Location | null => {
      if (span?.url?.protocol !== 'file:') return null
      const path = fileURLToPath(span.url)
      const line = span.start.line - (path === sheet.path ? addedLines : 0)
      return locateIn(sheet, path, line, span.start.column, span.text.length)
    }
    // By place, because a second attempt repeats the warnings of the first.
    const warned = new Map<string, Message>()
    const warn = (message: string, { span }: { span?: Sass.SourceSpan }): void =>
      void warned.set(
        `${span?.url?.href} ${span?.start.offset} ${message}`,
        sassMessage('sass-warning', message, place(span)),
      )
    try {
      const { css, sourceMap, loadedUrls } = await compile(sass, text, build, {
        quietDeps: true,
        charset: false,
        logger: { warn },
        ...options,
        url: pathToFileURL(sheet.path),
        syntax: sheet.language === 'sass' ? 'indented' : 'scss',
        loadPaths: [...(options.loadPaths ?? []), sheet.root],
        sourceMap: true,
        sourceMapIncludeSources: sheet.wantsMap,
      })
      const map = { ...sourceMap, version: 3 } as SourceMap
      const watchFiles = loadedUrls.filter(url => url.protocol === 'file:').map(url => fileURLToPath(url))
      return {
        contents: rebaseUrls(sheet, css, map),
        map: mapFor(sheet, map),
        warnings: [...warned.values()],
        watchFiles,
      }
    } catch (error) {
      const { sassMessage: message, span } = error as Partial<Sass.Exception>
      if (message === undefined) throw error
      const { watchFiles = [], watchDirs } = watchAll(sheet, /\.s[ac]ss$/i)
      if (span?.url?.protocol === 'file:') watchFiles.push(fileURLToPath(span.url))
      return {
        errors: [sassMessage('sass-error', message, place(span))],
        warnings: [...warned.values()],
        watchFiles,
        watchDirs,
      }
    }
  }
}

/**
 * Sass in JavaScript is much faster when it need not wait for anything, so it first tries with packages alone. Only a
 * sheet that needs an alias or a plugin is compiled again with the build's resolver.
 */
async function compile(
  sass: SassCompiler,
  text: string,
  build: PluginBuild,
  options: Sass.StringOptions<'async'> & { url: URL },
): Promise<Sass.CompileResult> {
  const folderOf = ({ containingUrl }: Sass.CanonicalizeContext): string =>
    dirname(fileURLToPath(containingUrl?.protocol === 'file:' ? containingUrl : options.url))
  const urlOf = (path: string | undefined): URL | null => (path ? pathToFileURL(path) : null)
  const packages: Sass.FileImporter<'sync'> = {
    findFileUrl: (url, context) => urlOf(pathInPackage('sass', decodeURI(url), folderOf(context))),
  }
  const resolver: Sass.FileImporter<'async'> = {
    findFileUrl: async (url, context) => urlOf(await resolvePartial(build, 'sass', decodeURI(url), folderOf(context))),
  }
  const { importers = [], functions } = options
  if (sass.compileString && importers.length === 0 && !functions) {
    try {
      return sass.compileString(text, { ...(options as Sass.StringOptions<'sync'>), importers: [packages] })
    } catch (error) {
      if (!String(error).includes("Can't find stylesheet")) throw error
    }
  }
  return sass.compileStringAsync(text, { ...options, importers: [...importers, packages, resolver] })
}

function sassMessage(id: MessageId, message: string, location: Location | null): Message {
  const [text, ...notes] = message.split(/\n\n+/)
  return problem(id, text, location, ...notes)
}

/** The embedded compiler is a process, which one build shares among its sheets where the version allows. */
async function startCompiler(file: string, build: PluginBuild): Promise<SassCompiler> {
  const sass = await importTool<SassCompiler & Partial<typeof Sass>>(file)
  if (!file.includes('sass-embedded') || !sass.initAsyncCompiler) return sass
  const compiler = await sass.initAsyncCompiler()
  build.onDispose(() => void compiler.dispose())
  return compiler
}
