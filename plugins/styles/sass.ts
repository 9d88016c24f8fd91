import { dirname } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type * as Sass from 'sass'
import { problem, type Location, type Message, type PluginBuild, type SourceMap } from '../../bundler/index.ts'
import { findTool, importTool, missingTool } from '../project-tools.ts'
import { rebaseUrls, resolvePartial, withAdditionalData, type PreprocessorOptions } from './partials.ts'
import { locateIn, mapFor, watchAll, type Compiler } from './sheet.ts'

type SassCompiler = Pick<typeof Sass, 'compileStringAsync'>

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
    const findFileUrl = async (url: string, { containingUrl }: Sass.CanonicalizeContext): Promise<URL | null> => {
      const importer = containingUrl?.protocol === 'file:' ? fileURLToPath(containingUrl) : sheet.path
      const path = await resolvePartial(build, 'sass', decodeURI(url), dirname(importer))
      return path ? pathToFileURL(path) : null
    }
    const warnings: Message[] = []
    try {
      const { css, sourceMap, loadedUrls } = await sass.compileStringAsync(text, {
        quietDeps: true,
        charset: false,
        logger: { warn: (message, { span }) => void warnings.push(sassMessage('sass-warning', message, place(span))) },
        ...options,
        url: pathToFileURL(sheet.path),
        syntax: sheet.language === 'sass' ? 'indented' : 'scss',
        importers: [...(options.importers ?? []), { findFileUrl }],
        loadPaths: [...(options.loadPaths ?? []), sheet.root],
        sourceMap: true,
        sourceMapIncludeSources: sheet.wantsMap,
      })
      const map = { ...sourceMap, version: 3 } as SourceMap
      const watchFiles = loadedUrls.filter(url => url.protocol === 'file:').map(url => fileURLToPath(url))
      return { contents: rebaseUrls(sheet, css, map), map: mapFor(sheet, map), warnings, watchFiles }
    } catch (error) {
      const { sassMessage: message, span } = error as Partial<Sass.Exception>
      if (message === undefined) throw error
      const { watchFiles = [], watchDirs } = watchAll(sheet, /\.s[ac]ss$/i)
      if (span?.url?.protocol === 'file:') watchFiles.push(fileURLToPath(span.url))
      return { errors: [sassMessage('sass-error', message, place(span))], warnings, watchFiles, watchDirs }
    }
  }
}

function sassMessage(id: string, message: string, location: Location | null): Message {
  const [text, ...notes] = message.split(/\n\n+/)
  return problem(id, text, location, ...notes)
}

/** The embedded compiler is a process, which one build shares among its sheets where the version allows. */
async function startCompiler(file: string, build: PluginBuild): Promise<SassCompiler> {
  const sass = await importTool<SassCompiler & Partial<typeof Sass>>(file)
  const compiler = await sass.initAsyncCompiler?.()
  build.onDispose(() => void compiler?.dispose())
  return compiler ?? sass
}
