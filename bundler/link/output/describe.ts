import { relative } from 'node:path'
import { withForwardSlashes } from '../../paths.ts'
import type { OutputInfo } from '../../records/bundle.ts'
import { fullIdOf } from '../../records/module-info.ts'
import { finalPath, type Hashes } from './hash.ts'
import type { Output, OutputImport, Written } from './output.ts'

/** What plugins are told of an output. */
export function infoOf(
  { file, imports, exports, sheets, cssBundle, inputs }: Omit<Written, 'contents'>,
  outdir: string,
  hashes: Hashes,
): OutputInfo {
  const pathOf = (output: Output): string => withForwardSlashes(relative(outdir, finalPath(output, hashes)))
  const imported = (...kinds: OutputImport['kind'][]): string[] => [
    ...new Set(
      imports
        .filter(({ kind }) => kinds.includes(kind))
        .map(({ target }) => (typeof target === 'string' ? target : pathOf(target))),
    ),
  ]
  const isAsset = ({ target, kind }: OutputImport): boolean =>
    typeof target !== 'string' && (kind === 'file-loader' || target.kind === 'asset')
  return {
    path: pathOf(file),
    kind: file.kind,
    name: file.name,
    source: file.source && fullIdOf(file.kind === 'asset' ? { ...file.source.key, suffix: '' } : file.source.key),
    page: file.page && fullIdOf(file.page.key),
    isEntry: file.isEntry,
    modules: Object.fromEntries(Array.from(inputs(), ([{ key }, { linked }]) => [fullIdOf(key), linked])),
    imports: imported('import-statement', 'require-call'),
    lazyImports: imported('dynamic-import'),
    styles: (cssBundle ? [cssBundle] : sheets).map(pathOf),
    assets: [...new Set(imports.filter(isAsset).map(({ target }) => pathOf(target as Output)))],
    exports,
  }
}
