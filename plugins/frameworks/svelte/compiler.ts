// The part of `svelte/compiler`, versions 4 and 5, that is used here. It comes from the project's install.
import {
  locateAt,
  originalPosition,
  problem,
  type Message,
  type NamedText,
  type SourceMap,
  type MessageId,
} from '../../../bundler/public.ts'

/** An error or a warning. */
export interface Diagnostic {
  readonly code?: string
  readonly message: string
  readonly start?: { readonly line: number; readonly column: number }
  readonly end?: { readonly line: number; readonly column: number }
}

export interface Output {
  readonly code: string
  readonly map?: SourceMap
}

export interface Compiled {
  readonly js: Output
  readonly css: Partial<Output> | null
  readonly warnings: readonly Diagnostic[]
}

export interface Processed extends Output {
  readonly dependencies?: string[]
}

export type BlockPreprocessor = (block: {
  content: string
  attributes: Record<string, string | boolean | undefined>
  markup: string
}) => Promise<Processed | undefined>

export interface Preprocessor {
  readonly name?: string
  readonly script?: BlockPreprocessor
  readonly style?: BlockPreprocessor
}

export interface SvelteCompiler {
  readonly VERSION: string
  compile(source: string, options: object): Compiled
  /** Since Svelte 5. */
  compileModule?(source: string, options: object): Compiled
  preprocess(source: string, preprocessors: readonly Preprocessor[], options: { filename: string }): Promise<Processed>
  readonly walk: unknown
}

export const isSvelte4 = (compiler: SvelteCompiler): boolean => Number.parseInt(compiler.VERSION) < 5

/** `map` leads from what the compiler was given back to the file. */
export function messageFor(
  id: MessageId,
  { code, message, start, end }: Diagnostic,
  file: NamedText,
  map?: SourceMap,
): Message {
  const [text, ...notes] = message.split('\n')
  const given = { line: (start?.line ?? 1) - 1, column: start?.column ?? 0 }
  const { line, column } = (map && originalPosition(map, given.line, given.column)) ?? given
  const length = end && end.line === start?.line ? end.column - start.column : 0
  return { ...problem(id, text, locateAt(file, line, column, length), ...notes), detail: code }
}
