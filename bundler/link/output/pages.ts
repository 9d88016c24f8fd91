import type { PluginHost } from '../../host/host.ts'
import { renderPage } from '../../host/render-page.ts'
import type { Problems } from '../../messages/message.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { RenderedScript } from '../render/chunks.ts'
import { fillHashes, type Hashes } from './hash.ts'
import { Links } from './links.ts'
import type { OutputNamer } from './namer.ts'
import { NO_RELATIONS, wholeInput, type Output, type OutputImport, type Written } from './output.ts'

export interface Page {
  readonly module: LoadedModule
  readonly file: Output
  /** One for each reference; a string is a URL outside the build. */
  readonly referents: readonly (Output | string)[]
}

export interface PageContext {
  readonly host: PluginHost
  readonly namer: OutputNamer
  readonly hashes: Hashes
  readonly scripts: ReadonlyMap<Output, RenderedScript>
}

/** A page has no hash of its own, so it is written once all that it names has one. */
export async function writePage(
  { module, file, referents }: Page,
  { host, namer, hashes, scripts }: PageContext,
  problems: Problems,
): Promise<Written> {
  const links = new Links(file, namer)
  const urlOf = (to: Output, kind?: OutputImport['kind']): string => fillHashes(links.url(to, kind), [to], hashes)
  const references = referents.map((referent, index) => {
    if (typeof referent === 'string') return { url: referent, styles: [], preloads: [] }
    const { sheets = [], cssBundle, preloads = [] } = scripts.get(referent) ?? {}
    return {
      url: urlOf(referent, module.record.imports[index].kind),
      styles: (cssBundle ? [cssBundle] : sheets).map(sheet => urlOf(sheet, 'import-rule')),
      preloads: preloads.map(chunk => urlOf(chunk)),
    }
  })
  const contents = await renderPage(host, module, references, problems)
  const inputs = wholeInput(module, Buffer.byteLength(contents))
  return { ...NO_RELATIONS, file, contents, references: links.references, imports: links.imports, inputs }
}
