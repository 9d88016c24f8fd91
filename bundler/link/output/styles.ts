import type { Problems } from '../../messages/message.ts'
import type { LoadedModule } from '../../records/module.ts'
import { joinStyles } from '../../sheets/join.ts'
import { complete, type Finishing } from './complete.ts'
import { Links } from './links.ts'
import { NO_RELATIONS, type Output, type Written } from './output.ts'

export interface Sheet {
  readonly file: Output
  /** In cascade order. */
  readonly modules: readonly LoadedModule[]
  /** The stylesheets that scripts bring to the same page, in this file or another. */
  readonly neighbours?: ReadonlySet<LoadedModule>
}

export function writeSheet({ file, modules, neighbours }: Sheet, finishing: Finishing, problems: Problems): Written {
  const { settings, namer } = finishing
  const links = new Links(file, namer)
  const { code, map, bytes, legalComments } = joinStyles(
    modules,
    {
      settings,
      sourcemap: Boolean(settings.sourcemap),
      urlOf: asset => links.url(namer.assetOf(asset), 'url-token'),
      urlOfExternalFile: path => links.relativePath(path),
      isElsewhere: composed => Boolean(neighbours?.has(composed)) && !modules.includes(composed),
    },
    problems,
  )
  for (const { record, targets } of bytes.keys()) {
    record.imports.forEach(({ specifier, kind }, index) => {
      if (targets[index]?.external !== false) links.external(specifier, kind)
    })
  }
  const comments = legalComments.map(text => ({
    text,
    source: [...bytes.keys()].find(({ record }) => record.style?.legalComments.includes(text))?.id ?? '',
  }))
  const inputs: Written['inputs'] = () =>
    new Map(Array.from(bytes, ([module, count]) => [module, { linked: count, finished: count }]))
  const output = { ...NO_RELATIONS, file, references: links.references, imports: links.imports, inputs }
  return complete(output, { code, map, legalComments: comments }, finishing)
}
