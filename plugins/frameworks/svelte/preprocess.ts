import { basename } from 'node:path'
import {
  isFailure,
  type OnTransformResult,
  type PartialMessage,
  type PluginBuild,
  type SourceMap,
} from '../../../bundler/public.ts'
import type { Compiler } from '../../styles/sheet.ts'
import type { Output, Preprocessor } from './compiler.ts'

/** Thrown through Svelte's `preprocess`, which has no other way to stop. */
export class BlockFailure extends Error {
  readonly result: OnTransformResult

  constructor(result: OnTransformResult) {
    super('A block cannot be compiled')
    this.result = result
  }
}

/** Imports that look unused are kept: the markup may use them. */
export async function stripTypes(build: PluginBuild, code: string, name: string): Promise<Required<Output>> {
  try {
    const result = await build.esbuild.transform(code, {
      loader: 'ts',
      sourcefile: name,
      sourcemap: 'external',
      logLevel: 'silent',
      tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true, useDefineForClassFields: true } },
    })
    return { code: result.code, map: JSON.parse(result.map) as SourceMap }
  } catch (error) {
    throw isFailure(error) ? new BlockFailure({ errors: error.errors }) : error
  }
}

/** A tool counts lines from the start of the block that it was given. */
function inFile(errors: PartialMessage[] = [], name: string, markup: string, content: string): PartialMessage[] {
  const above = markup.slice(0, markup.indexOf(content)).split('\n').length - 1
  return errors.map(({ location, ...error }) => {
    return {
      ...error,
      location: location?.file === name ? { ...location, line: (location.line ?? 1) + above } : location,
    }
  })
}

/** An enum that the script itself has no more use for would be dropped, though the markup may read it. */
function keepingEnums(script: string): string {
  const names = Array.from(script.matchAll(/\benum\s+([\w$]+)\s*\{/g), match => match[1])
  return `${script.replace(/\bconst(?=\s+enum\s)/g, '     ')}\n;__keep(${names.join(', ')})`
}

/** That call, and the line that marks a script as a module. */
const ADDED_LINES = /^(__keep\([^)]*\)|export \{\});$/gm

export function typeScriptBlocks(build: PluginBuild, name: string): Preprocessor {
  return {
    async script({ content, attributes: { lang }, markup }) {
      if (lang !== 'ts' && lang !== 'typescript') return undefined
      const { code, map } = await stripTypes(build, keepingEnums(content), name).catch((error: unknown) => {
        if (!(error instanceof BlockFailure)) throw error
        throw new BlockFailure({ errors: inFile(error.result.errors, name, markup, content) })
      })
      return { code: code.replace(ADDED_LINES, ''), map: { ...map, sources: [basename(name)] } }
    },
  }
}

/** Svelte reads the CSS to scope it, so Sass and Less must come first. PostCSS runs on what Svelte emits. */
export function styleBlocks(compile: Compiler, file: { root: string; path: string; name: string }): Preprocessor {
  const { root, path, name } = file
  return {
    async style({ content, attributes: { lang }, markup }) {
      if (lang !== 'scss' && lang !== 'sass' && lang !== 'less') return undefined
      const result = await compile({ root, path, suffix: '', language: lang, contents: content, wantsMap: true })
      if (result?.contents === undefined)
        throw new BlockFailure({ ...result, errors: inFile(result?.errors, name, markup, content) })
      // Without its `lang`, no later preprocessor compiles the block again.
      const attributes = {}
      return { code: result.contents, map: result.map as SourceMap, dependencies: result.watchFiles, attributes }
    },
  }
}
