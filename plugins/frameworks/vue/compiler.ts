// The part of `vue/compiler-sfc` that is used here. The compiler itself comes from the project's install.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { decodeText, type SourceMap } from '../../../bundler/public.ts'
import { findPackage, findTool, readManifest } from '../../project-tools.ts'

export interface SourceRange {
  readonly start: { readonly offset: number }
  readonly end: { readonly offset: number }
}

export interface Block {
  readonly content: string
  readonly loc: SourceRange
  readonly lang?: string
  readonly src?: string
  readonly map?: SourceMap
}

export interface StyleBlock extends Block {
  readonly scoped?: boolean
  readonly module?: string | boolean
}

export interface ScriptBlock extends Block {
  readonly bindings?: object
  /** The files that the types of its props and events come from. */
  readonly deps?: string[]
}

export interface Descriptor {
  readonly template: (Block & { readonly ast?: object }) | null
  readonly script: Block | null
  readonly scriptSetup: Block | null
  readonly styles: readonly StyleBlock[]
  readonly cssVars: readonly string[]
  readonly slotted: boolean
}

export interface VueError extends Error {
  /** A range from Vue's own parser, or a position from Babel's. */
  readonly loc?: Partial<SourceRange> & { readonly index?: number }
  /** From PostCSS. */
  readonly line?: number
  readonly reason?: string
}

interface Output {
  readonly code: string
  readonly map?: SourceMap
  readonly errors: readonly (VueError | string)[]
}

export interface VueCompiler {
  parse(source: string, options: object): { descriptor: Descriptor; errors: VueError[] }
  compileScript(descriptor: Descriptor, options: object): ScriptBlock
  compileTemplate(options: object): Output
  compileStyle(options: object): Output
  invalidateTypeCache(path: string): void
}

/** Unset unless Vue 3.3 or later is installed. */
export function loadCompiler(root: string): VueCompiler | undefined {
  const home = findPackage('vue', root)
  const [major, minor] = String(home && readManifest(home).version)
    .split('.')
    .map(Number)
  const file = (major > 3 || (major === 3 && minor >= 3)) && findTool('vue/compiler-sfc', root)
  return file ? (createRequire(file)(file) as VueCompiler) : undefined
}

/** With this, the compiler follows relative imports of types without loading TypeScript. */
export const FILE_SYSTEM = {
  fileExists: (path: string): boolean => existsSync(path) && statSync(path).isFile(),
  readFile: (path: string): string => decodeText(readFileSync(path)),
  realpath: (path: string): string => realpathSync(path),
}
