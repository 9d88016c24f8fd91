// `transformIndexHtml`.
import { projectPath, type Untyped } from '../../bundler/public.ts'
import { quoteAttribute } from '../html/escape.ts'
import { placeMarkup, VOID_TAGS } from '../html/tags.ts'
import { callHook, type Told } from './context.ts'
import type { ViteHost } from './host.ts'
import type { ViteConfig, VitePlugin } from './project.ts'

/** Unlike other hooks, this one goes by its own `order` alone. */
export function htmlOrderOf({ transformIndexHtml: hook }: VitePlugin): 'pre' | 'normal' | 'post' | undefined {
  return hook ? (hook.order ?? hook.enforce ?? 'normal') : undefined
}

export async function transformHtml(
  host: ViteHost,
  plugin: VitePlugin,
  html: string,
  context: ViteConfig & { filename: string },
  told: Told,
): Promise<string> {
  const path = `/${projectPath(host.ids.root, context.filename)}`
  const hook = plugin.transformIndexHtml
  const named = { name: plugin.name, transformIndexHtml: hook.transform ?? hook }
  const answer = await callHook(
    host,
    named,
    'transformIndexHtml',
    [html, { path, server: host.server, ...context }],
    told,
  )
  if (!answer || typeof answer === 'string') return answer || html
  const tags: ViteConfig[] = Array.isArray(answer) ? answer : (answer.tags ?? [])
  const placed = tags.map(tag => ({ injectTo: tag.injectTo ?? 'head-prepend', markup: printTag(tag) }))
  return placeMarkup(answer.html || html, placed)
}

/** The text among a tag's children is markup. */
function printTag({ tag, attrs = {}, children = '' }: Untyped): string {
  const attributes = Object.entries(attrs ?? {}).map(([name, value]) =>
    value === true
      ? ` ${name}`
      : value === false || value === undefined || value === null
        ? ''
        : ` ${name}=${quoteAttribute(String(value))}`,
  )
  const inside = Array.isArray(children) ? children.map(printTag).join('') : (children ?? '')
  return `<${tag}${attributes.join('')}>${VOID_TAGS.test(tag) ? '' : `${inside}</${tag}>`}`
}
