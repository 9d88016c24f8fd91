import type { Problems } from '../messages/message.ts'
import type { LoadedModule } from '../records/module.ts'
import { matches, type PluginHost } from './host.ts'
import type { HtmlTag, LinkedReference } from './types.ts'

/** Gives a page to the `onHtml` hooks once a linker knows the URLs of its references. */
export async function renderPage(
  host: PluginHost,
  page: LoadedModule,
  linked: LinkedReference[],
  problems: Problems,
): Promise<string> {
  const hooks = host.onHtml.filter(hook => matches(hook.options, page.key))
  const references = linked.map((reference, index) => {
    const target = page.targets[index]
    return { ...reference, source: (target?.external ? target.path : target?.id) ?? '' }
  })
  let html = page.record.source
  const tags: HtmlTag[] = []
  for (const hook of hooks) {
    const args = { ...page.key, pluginData: page.loadedData, html, references, tags: [...tags] }
    const result = await host.call(hook, args, problems)
    html = result?.html ?? html
    tags.push(...(result?.tags ?? []))
  }
  return html
}
