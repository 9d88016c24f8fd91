import { readFileSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import { decodeText, withForwardSlashes, type OnTransformResult, type PluginBuild } from '../../../bundler/public.ts'
import { mapToFile } from '../components.ts'
import type { Block } from './compiler.ts'
import { messageFor, scriptLanguage, templateLanguage, templateOptions, type Component } from './component.ts'

/** A module that exports the component's `render` function. */
export async function templateModule(component: Component, build: PluginBuild): Promise<OnTransformResult> {
  const { path, source, descriptor } = component
  const { template } = descriptor
  if (!template) return { contents: '', loader: 'js' }
  if (template.src) return externalTemplate(component, template, template.src, build)
  const isHtml = !templateLanguage(descriptor)
  const { code, map, errors } = compile(
    component,
    template.content,
    isHtml && { ast: template.ast, inMap: template.map },
  )
  const { offset } = template.loc.start
  // The positions of other languages' errors are in the HTML that was made of them.
  const messages = errors.map(error =>
    messageFor(isHtml || typeof error === 'string' ? error : error.message, component, offset),
  )
  return {
    contents: code,
    map: isHtml ? mapToFile(map, path, source) : undefined,
    loader: loaderOf(component),
    errors: messages,
  }
}

async function externalTemplate(
  component: Component,
  { loc }: Block,
  src: string,
  build: PluginBuild,
): Promise<OnTransformResult> {
  const folder = dirname(component.path)
  const { path, errors: unresolved } = await build.resolve(src, { kind: 'import-statement', resolveDir: folder })
  if (unresolved.length > 0) {
    const error = messageFor(unresolved[0].text, component, loc.start.offset)
    return { errors: [error], watchFiles: [resolve(folder, src)] }
  }
  const source = decodeText(readFileSync(path))
  const { code, errors } = compile(component, source)
  // The module stands beside the component, and the URLs of assets are written from the template's folder.
  const way = withForwardSlashes(relative(folder, dirname(path)) || '.')
  return {
    contents: code.replace(/^(import _imports_\d+ from ')(?=\.\.?\/)/gm, (start: string) => `${start}./${way}/`),
    loader: loaderOf(component),
    errors: errors.map(error => messageFor(error, { ...component, path, source })),
    watchFiles: [path],
  }
}

function compile(
  component: Component,
  source: string,
  origin?: object | false,
): ReturnType<Component['project']['compiler']['compileTemplate']> {
  const { project, descriptor, script } = component
  return project.compiler.compileTemplate({
    ...templateOptions(component, script?.bindings),
    ...origin,
    source,
    preprocessLang: templateLanguage(descriptor),
    preprocessOptions: { doctype: 'html' },
  })
}

const loaderOf = ({ descriptor }: Component): 'ts' | 'js' => (scriptLanguage(descriptor).startsWith('ts') ? 'ts' : 'js')
