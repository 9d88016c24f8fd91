import { locate, locateAt, problem, projectPath, type HookResult, type Message } from '../../../bundler/public.ts'
import { findPackage, missingTool } from '../../project-tools.ts'
import { scopeIdOf } from '../components.ts'
import { FILE_SYSTEM, type Descriptor, type ScriptBlock, type VueCompiler, type VueError } from './compiler.ts'

export interface VueProject {
  readonly compiler: VueCompiler
  readonly root: string
  readonly isDevelopment: boolean
  readonly isHot: boolean
  readonly isServer: boolean
  /** For each component, the files that its types came from when it last compiled. */
  readonly typeFiles: Map<string, string[]>
}

export interface VueFile {
  readonly project: VueProject
  readonly path: string
  readonly source: string
  readonly id: string
  readonly descriptor: Descriptor
}

/** A parsed file with its script compiled, which is what each of its blocks needs. */
export interface Component extends VueFile {
  readonly script: ScriptBlock | undefined
  /** Its errors, if it has any, and what it depends on. */
  readonly report: HookResult
}

export const COMPONENT = '_sfc_main'

export function readComponent(project: VueProject, path: string, source: string): Component {
  const { compiler, root, typeFiles } = project
  // The compiler keeps what it has parsed, by these options, and compiling a template changes its tree.
  const options = { filename: path, sourceMap: true, sourceRoot: project.isServer ? '.' : '' }
  const { descriptor, errors } = compiler.parse(source, options)
  const file = { project, path, source, descriptor, id: scopeIdOf(root, path) }
  const failure = (report: HookResult): Component => ({ ...file, script: undefined, report })
  if (errors.length > 0) return failure({ errors: errors.map(error => messageFor(error, file)) })
  const language = templateLanguage(descriptor)
  if (language && !findPackage(language, root))
    return failure(missingTool(root, `<template lang="${language}">`, language))

  const known = typeFiles.get(path) ?? []
  for (const typeFile of known) compiler.invalidateTypeCache(typeFile)
  try {
    const script = compileScript(file)
    typeFiles.set(path, script?.deps ?? [])
    return { ...file, script, report: { watchFiles: script?.deps } }
  } catch (error) {
    return failure({ errors: [scriptMessage(error as VueError, file)], watchFiles: known })
  }
}

function compileScript(file: VueFile): ScriptBlock | undefined {
  const { project, descriptor, id } = file
  if (!descriptor.scriptSetup && (!descriptor.script || descriptor.script.src)) return undefined
  return project.compiler.compileScript(descriptor, {
    id,
    isProd: !project.isDevelopment,
    genDefaultAs: COMPONENT,
    inlineTemplate: inlinesTemplate(file),
    templateOptions: templateOptions(file),
    sourceMap: true,
    fs: FILE_SYSTEM,
  })
}

/** A template inside `setup` is smaller and faster, but cannot be replaced alone. */
export function inlinesTemplate({ project, descriptor }: VueFile): boolean {
  const { scriptSetup, template } = descriptor
  return !project.isHot && Boolean(scriptSetup) && !template?.src && !templateLanguage(descriptor)
}

export const templateLanguage = ({ template }: Descriptor): string | undefined =>
  template?.lang === 'html' ? undefined : template?.lang

export const scriptLanguage = ({ script, scriptSetup }: Descriptor): 'js' | 'jsx' | 'ts' | 'tsx' =>
  (['jsx', 'ts', 'tsx'] as const).find(name => name === (scriptSetup ?? script)?.lang) ?? 'js'

export const isScoped = ({ styles }: Descriptor): boolean => styles.some(style => style.scoped)

export function templateOptions({ project, descriptor, id, path }: VueFile, bindingMetadata?: object): object {
  const isTS = scriptLanguage(descriptor).startsWith('ts')
  return {
    id,
    filename: path,
    isProd: !project.isDevelopment,
    scoped: isScoped(descriptor),
    slotted: descriptor.slotted,
    ssr: project.isServer,
    ssrCssVars: descriptor.cssVars,
    // So that a file in the public folder gets the app's base.
    transformAssetUrls: { includeAbsolute: true },
    compilerOptions: {
      isTS,
      expressionPlugins: isTS ? ['typescript'] : [],
      ...(bindingMetadata && { bindingMetadata }),
    },
  }
}

type Source = Pick<VueFile, 'project' | 'path' | 'source'>

export const textOf = ({ project, path, source }: Source): { name: string; text: string } => {
  return { name: projectPath(project.root, path), text: source }
}

/** `fallback` is the offset for an error that has none. */
export function messageFor(error: VueError | string, file: Source, fallback = 0): Message {
  const { message, loc } = typeof error === 'string' ? { message: error, loc: undefined } : error
  const start = loc?.start?.offset ?? fallback
  return problem('vue-error', message, locate(textOf(file), { start, end: loc?.end?.offset ?? start }))
}

/** These errors give their place only in their text: as Babel's position in the block, or as a frame of the file. */
function scriptMessage(error: VueError, file: VueFile): Message {
  if (error.loc?.start) return messageFor(error, file)
  const [first, ...rest] = error.message.split('\n\n')
  const text = first.replace(/^\[@?vue\/compiler-sfc\] /, '').replace(/ \(\d+:\d+\)$/, '')
  // A frame may also mark the end of the line before.
  const marked = [...rest.join('\n\n').matchAll(/^(\d+) *\|  (.*)\n +\|  ( *)(\^+)/gm)]
  const [, line, , indent = '', marks = ''] = marked.find(match => match[3].length < match[2].length) ?? []
  const isHere = line && rest[0].startsWith(`${file.path}\n`)
  if (isHere) return problem('vue-error', text, locateAt(textOf(file), Number(line) - 1, indent.length, marks.length))
  const { script, scriptSetup } = file.descriptor
  const start = (scriptSetup ?? script)?.loc.start.offset ?? 0
  return problem('vue-error', text, locate(textOf(file), { start, end: start }), ...rest)
}
