import type { Problems } from '../messages/message.ts'
import type { LoadedModule } from '../records/module.ts'
import { matches, type PluginHost } from './host.ts'
import type { HtmlTag, LinkedReference, OnHtmlArgs } from './types.ts'

/** Gives a page to the `onHtml` hooks once a linker knows the URLs of its references. */
export async function renderPage(
  host: PluginHost,
  page: LoadedModule,
  linked: LinkedReference[],
  problems: Problems,
): Promise<string> {
  const references = linked.map((reference, index) => {
    const target = page.targets[index]
    return { ...reference, source: (target?.external ? target.path : target?.id) ?? '' }
  })
  return callHooks(host, { ...page.key, pluginData: page.loadedData, html: page.record.source, references }, problems)
}

/** The same for a page that a server has handed over as text. */
export function renderTemplate(
  host: PluginHost,
  page: Pick<OnHtmlArgs, 'html' | 'path' | 'url'>,
  problems: Problems,
): Promise<string> {
  return callHooks(
    host,
    { ...page, namespace: 'template', suffix: '', with: {}, pluginData: undefined, references: [] },
    problems,
  )
}

async function callHooks(host: PluginHost, page: Omit<OnHtmlArgs, 'tags'>, problems: Problems): Promise<string> {
  let { html } = page
  const tags: HtmlTag[] = []
  for (const hook of host.onHtml.filter(({ options }) => matches(options, page))) {
    const result = await host.call(hook, { ...page, html, tags: [...tags] }, problems)
    html = result?.html ?? html
    tags.push(...(result?.tags ?? []))
  }
  return html
}
