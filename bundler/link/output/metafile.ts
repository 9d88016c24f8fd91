import type { Settings } from '../../options/settings.ts'
import { projectPath } from '../../paths.ts'
import type { LoadedModule, Module, ModuleGraph } from '../../records/module.ts'
import { INJECTED_PREFIX } from '../../records/record.ts'
import type { Metafile, MetafileInput, MetafileOutput } from '../../records/metafile.ts'
import type { EmittedFile } from './files.ts'
import { finalPath, type Hashes } from './hash.ts'
import type { Output } from './output.ts'

/** The metafile: what went into the build and what came out. */
export function describeBuild(
  graph: ModuleGraph,
  files: readonly EmittedFile[],
  hashes: Hashes,
  settings: Settings,
): Metafile {
  const isAbsolute = settings.absPaths?.includes('metafile')
  const pathOf = (path: string): string => (isAbsolute ? path : projectPath(settings.root, path))
  const idOf = ({ id, key }: Module): string =>
    isAbsolute && key.namespace === 'file' ? key.path + id.slice(projectPath(settings.root, key.path).length) : id
  const attributesOf = (attributes: MetafileInput['with']): Pick<MetafileInput, 'with'> =>
    attributes && Object.keys(attributes).length > 0 ? { with: { ...attributes } } : {}

  const describeInput = ({ record, targets, key }: LoadedModule): MetafileInput => ({
    bytes: record.sourceBytes,
    imports: record.imports.flatMap(({ specifier, kind, weak, with: attributes }, index) => {
      const target = targets[index]
      if (weak || !settings.bundle) return []
      if (target?.external !== false)
        return { path: target?.path ?? specifier, kind, external: true, ...attributesOf(attributes) }
      const original = specifier.startsWith(INJECTED_PREFIX) ? {} : { original: specifier }
      return { path: idOf(target), kind, ...original, ...attributesOf(attributes) }
    }),
    ...(record.isValue || record.style || record.script.format === 'none' ? {} : { format: record.script.format }),
    ...attributesOf(key.with),
  })

  const nameOf = (file: Output): string => pathOf(finalPath(file, hashes))
  const describeOutput = ({ contents, output }: EmittedFile): MetafileOutput => {
    const { file, imports = [], exports = [], cssBundle, inputs } = output ?? {}
    const entryPoint = file?.kind === 'asset' && !file.isEntry ? undefined : file?.source
    const shares = [...(inputs?.() ?? [])].filter(([, { linked }]) => linked > 0 || file?.kind !== 'script')
    return {
      imports: imports.map(({ target, kind }) =>
        typeof target === 'string' ? { path: target, kind, external: true } : { path: nameOf(target), kind },
      ),
      ...(file?.kind === 'style' ? {} : { exports: [...exports] }),
      ...(entryPoint && { entryPoint: idOf(entryPoint) }),
      ...(cssBundle && { cssBundle: nameOf(cssBundle) }),
      inputs: Object.fromEntries(shares.map(([module, { finished }]) => [idOf(module), { bytesInOutput: finished }])),
      bytes: contents.length,
    } as MetafileOutput
  }

  return {
    inputs: Object.fromEntries(graph.modules.map(module => [idOf(module), describeInput(module)])),
    outputs: Object.fromEntries(files.map(file => [pathOf(file.path), describeOutput(file)])),
  }
}
