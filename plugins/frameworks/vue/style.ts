import { basename, extname } from 'node:path'
import {
  applyEdits,
  locateAt,
  mapEdits,
  problem,
  replace,
  type OnTransformArgs,
  type OnTransformResult,
} from '../../../bundler/public.ts'
import { styleLoaderFor } from '../../styles/language.ts'
import { mapToFile } from '../components.ts'
import type { StyleBlock } from './compiler.ts'
import { messageFor, textOf, type Component, type VueProject } from './component.ts'

export const STYLE_SUFFIX = '?vue&type=style'

const LANGUAGES = /^(css|pcss|postcss|scss|sass|less)$/

const languageOf = ({ lang, src = '' }: StyleBlock): string => lang ?? (extname(src).slice(1) || 'css')

/** It says all that scoping needs, and ends as a file of the language would, which the styles plugin goes by. */
export function styleSuffix(style: StyleBlock, index: number, id: string): string {
  const ending = `${style.module ? '.module' : ''}.${languageOf(style)}`
  return `${STYLE_SUFFIX}&index=${index}&id=${id}${style.scoped ? '&scoped' : ''}&lang${ending}`
}

/** The text of one `<style>`, on the lines where it stands in the file, so that every tool's errors point there. */
export function styleModule(component: Component, suffix: string): OnTransformResult {
  const { path, source, descriptor } = component
  const loader = styleLoaderFor(suffix)
  const style = descriptor.styles.at(Number(new URLSearchParams(suffix).get('index')))
  if (!style) return { contents: '', loader }
  const { start, end } = style.loc
  if (!LANGUAGES.test(languageOf(style))) {
    const text = `<style lang="${style.lang}"> is not supported: use CSS, Sass or Less`
    return { errors: [messageFor(text, component, start.offset)] }
  }
  const edits = [
    replace({ start: 0, end: start.offset }, source.slice(0, start.offset).replace(/[^\n]/g, '')),
    replace({ start: end.offset, end: source.length }, ''),
  ]
  return { contents: applyEdits(source, edits), map: mapEdits(source, edits, basename(path)), loader }
}

/** Ties plain CSS to its component: `scoped`, `:deep()` and the like, and `v-bind()`. */
export function scopeStyle(
  project: VueProject,
  { path, suffix, contents }: OnTransformArgs,
): OnTransformResult | undefined {
  const query = new URLSearchParams(suffix)
  if (!query.has('scoped') && !contents.includes('v-bind')) return undefined
  const { code, map, errors } = project.compiler.compileStyle({
    source: contents,
    filename: path,
    id: `data-v-${query.get('id')}`,
    scoped: query.has('scoped'),
    isProd: !project.isDevelopment,
    postcssOptions: { map: { inline: false, annotation: false, prev: false } },
  })
  const messages = errors.map(error => {
    const { reason, line = 1 } = typeof error === 'string' ? { reason: error } : error
    return problem(
      'vue-error',
      reason ?? String(error),
      locateAt(textOf({ project, path, source: contents }), line - 1, 0, 0),
    )
  })
  return { contents: code, map: mapToFile(map, path, contents), errors: messages }
}
