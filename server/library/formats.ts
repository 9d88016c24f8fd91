// A package is linked once, as ES modules. Each other format is made of those files.
import { posix } from 'node:path'
import { composeMaps, type BundleFile, type PluginBuild, type SourceMap } from '../../bundler/index.ts'
import { transform } from '../api/index.ts'
import type { LibraryFormat, LibraryOptions } from './plan.ts'
import { specifierFrom } from '../../plugins/html/targets.ts'

export interface Conversion {
  readonly format: LibraryFormat
  readonly options: LibraryOptions
  readonly minify: boolean
  readonly build: PluginBuild
  /** By the path that the linker gave a script. */
  readonly paths: ReadonlyMap<string, string>
}

/** The script in that format, and its map if it has one. */
export async function convert(
  script: BundleFile,
  mapFile: BundleFile | undefined,
  conversion: Conversion,
): Promise<BundleFile[]> {
  const { format, options, minify, paths, build } = conversion
  const path = paths.get(script.path) ?? script.path
  const hasLink = /^\/\/# sourceMappingURL=(?!data:)/m.test(String(script.contents))
  let code = String(script.contents)
    .replace(/^\/\/# sourceMappingURL=(?!data:).*\n?/m, '')
    .replace(/(?<=\b(?:from|import)\s*\(?\s*)"(\.\.?\/[^"]+)"/g, (whole, specifier: string) => {
      const target = paths.get(posix.join(posix.dirname(script.path), specifier))
      return target ? JSON.stringify(specifierFrom(path, target)) : whole
    })
  let map = mapFile && (JSON.parse(Buffer.from(mapFile.contents).toString()) as SourceMap)
  if (format !== 'esm') {
    const isWrapped = format !== 'cjs'
    const result = await transform(code, {
      format: 'cjs',
      platform: 'node',
      minify,
      target: build.initialOptions.target,
      sourcemap: map ? 'external' : build.initialOptions.sourcemap,
      banner: isWrapped ? openWrapper(script, format, options) : undefined,
      footer: isWrapped
        ? `return ${script.exports.join() === 'default' ? 'module.exports.default' : 'module.exports'};\n});`
        : undefined,
      logLevel: 'silent',
    })
    code = result.code
    map &&= composeMaps([JSON.parse(result.map) as SourceMap, map])
  }
  const link = hasLink ? `//# sourceMappingURL=${posix.basename(path)}.map\n` : ''
  const renamed = (list: readonly string[]): string[] => list.map(each => paths.get(each) ?? each)
  const file = {
    ...script,
    path,
    contents: code + link,
    imports: renamed(script.imports),
    lazyImports: renamed(script.lazyImports),
  }
  if (!mapFile || !map) return [file]
  const sources = map.sources.map(
    source =>
      source &&
      posix.relative(posix.dirname(`/_/_/_/${path}`), posix.join(posix.dirname(`/_/_/_/${script.path}`), source)),
  )
  return [file, { ...mapFile, path: `${path}.map`, contents: JSON.stringify({ ...map, sources }) }]
}

function openWrapper({ imports }: BundleFile, format: LibraryFormat, { name = '', globals }: LibraryOptions): string {
  const names = JSON.stringify(imports)
  const globalOf = (specifier: string): string =>
    (typeof globals === 'function' ? globals(specifier) : globals?.[specifier]) ??
    specifier.replace(/\W+(\w)?/g, (_, letter = '') => letter.toUpperCase())
  const access = (dotted: string[]): string => `root${dotted.map(part => `[${JSON.stringify(part)}]`).join('')}`
  const parts = name.split('.')
  const parents = parts
    .slice(0, -1)
    .map((_, at) => access(parts.slice(0, at + 1)))
    .map(each => `${each} = ${each} || {}, `)
  const toGlobal = `${parents.join('')}${access(parts)} = run(${imports.map(each => access(globalOf(each).split('.'))).join(', ')});`
  const loaders = `if (typeof module === "object" && typeof exports === "object") module.exports = factory(require, { exports: {} }); else if (typeof define === "function" && define.amd) define(${names}, run); else `
  const run = `function run() { var given = arguments; return factory(function (id) { return given[${names}.indexOf(id)]; }, { exports: {} }); }`
  return `(function (root, factory) { ${run} ${format === 'umd' ? loaders : ''}${toGlobal} })(typeof globalThis !== "undefined" ? globalThis : self, function (require, module) { var exports = module.exports;`
}
