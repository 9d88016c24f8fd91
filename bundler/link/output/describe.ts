import type { Settings } from '../../options/settings.ts'
import { projectPath } from '../../paths.ts'
import type { LoadedModule, Module, ModuleGraph } from '../../records/module.ts'
import { INJECTED_PREFIX } from '../../records/record.ts'
import type { Metafile, MetafileInput, MetafileOutput } from '../../records/metafile.ts'
import type { EmittedFile } from './files.ts'

/** The metafile: what went into the build and what came out. */
export function describeBuild(graph: ModuleGraph, files: readonly EmittedFile[], settings: Settings): Metafile {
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

  const describeOutput = ({ contents, output }: EmittedFile): MetafileOutput =>
    ({
      imports: (output?.imports ?? []).map(({ target, kind }) =>
        typeof target === 'string' ? { path: target, kind, external: true } : { path: pathOf(target.path), kind },
      ),
      ...(output?.language === 'css' ? {} : { exports: [...(output?.exports ?? [])] }),
      ...(output?.entryPoint && { entryPoint: idOf(output.entryPoint) }),
      ...(output?.cssBundle && { cssBundle: pathOf(output.cssBundle.path) }),
      inputs: Object.fromEntries(
        [...(output?.inputs ?? [])].map(([module, bytesInOutput]) => [idOf(module), { bytesInOutput }]),
      ),
      bytes: contents.length,
    }) as MetafileOutput

  return {
    inputs: Object.fromEntries(graph.modules.map(module => [idOf(module), describeInput(module)])),
    outputs: Object.fromEntries(files.map(file => [pathOf(file.output?.path ?? file.path), describeOutput(file)])),
  }
}
