import type { Loader, OnTransformArgs } from '../../bundler/public.ts'

export type Language = 'css' | 'scss' | 'sass' | 'less'

const STYLE_NAME = /(\.module)?\.(css|pcss|postcss|scss|sass|less)$/i

/** Stylesheets, and the files whose `<style>` blocks a plugin may offer under a suffix such as `?style&lang.scss`. */
export const MAY_HOLD_STYLES = /\.(css|pcss|postcss|scss|sass|less|vue|svelte|astro|html?)$/i

/** The `order` of the transforms that make plain CSS. Hooks of a higher one see what those have made. */
export const STYLES_ORDER = 10

export const isStyleName = (path: string): boolean => STYLE_NAME.test(path)
export const isStyleLoader = (loader: Loader | undefined): boolean => loader?.endsWith('css') ?? false

export const styleLoaderFor = (name: string): Loader => (STYLE_NAME.exec(name)?.[1] ? 'local-css' : 'css')

/** The language of a module's text and the loader for the CSS made of it. Unset for a module that is no stylesheet. */
export function styleOf(args: OnTransformArgs): { language: Language; loader: Loader } | undefined {
  const { path, suffix, namespace, loader } = args
  const name = isStyleName(suffix) ? suffix : path
  if (loader === undefined ? !isStyleName(name) : !isStyleLoader(loader)) return undefined
  const extension = STYLE_NAME.exec(name)?.[2].toLowerCase()
  // A plugin that loads a real `.scss` file as CSS has compiled it.
  const isCompiled = loader !== undefined && namespace === 'file' && name === path
  const needsCompiling = !isCompiled && (extension === 'scss' || extension === 'sass' || extension === 'less')
  return { language: needsCompiling ? extension : 'css', loader: loader ?? styleLoaderFor(name) }
}
