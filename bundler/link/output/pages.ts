import type { PluginHost } from '../../host/host.ts'
import { renderPage } from '../../host/render-page.ts'
import type { Problems } from '../../messages/message.ts'
import type { LoadedModule } from '../../records/module.ts'
import type { Output } from './output.ts'
import type { Outputs } from './outputs.ts'

/** The output of something that a page names, and the files that must come with it. */
export interface Referent {
  readonly file: Output
  readonly styles: Output[]
  readonly preloads: Output[]
}

export interface Page {
  readonly module: LoadedModule
  readonly file: Output
  /** One for each reference; a string is a URL outside the build. */
  readonly referents: readonly (Referent | string)[]
}

/** A page has no hash of its own, so it is written once all that it names has one. */
export async function writePage(
  { module, file, referents }: Page,
  outputs: Outputs,
  host: PluginHost,
  problems: Problems,
): Promise<void> {
  const references = referents.map((referent, index) => {
    if (typeof referent === 'string') return { url: referent, styles: [], preloads: [] }
    return {
      url: outputs.url(file, referent.file, module.record.imports[index].kind),
      styles: referent.styles.map(style => outputs.url(file, style, 'import-rule')),
      preloads: referent.preloads.map(chunk => outputs.url(file, chunk)),
    }
  })
  file.contents = await renderPage(host, module, references, problems)
  file.inputs.set(module, Buffer.byteLength(file.contents))
}
