import { NAMESPACE } from '../graph/variables.ts'
import type { Root, RootChunk } from '../split/chunk.ts'
import { fileOf, type ChunkContext } from './context.ts'

/** Where a module has a namespace object, `import()` must give that one: it may hold more than a chunk can export. */
export const exportsItsNamespace = (root: Root, { live }: ChunkContext): boolean =>
  !root.isEntry && live.made(root.unit, NAMESPACE) !== undefined

/** The expression that fetches a root's file, with all that must come with it, and gives its exports. */
export function renderLoad(target: RootChunk, context: ChunkContext): string {
  const { links, scope, program, layout, sheets } = context
  const load = `import(${JSON.stringify(links.importPath(fileOf(context, target), 'dynamic-import'))})`
  const others = (layout.imports.get(target) ?? []).filter(chunk => chunk !== context.chunk)
  const styles = sheets.get(target) ?? []
  if (program.settings.platform !== 'browser' || others.length + styles.length === 0) return load
  const scripts = [target, ...others].map(chunk => fileOf(context, chunk))
  const lists = [scripts, styles].map(list => JSON.stringify(list.map(output => links.importPath(output))))
  return `${scope.helper('__preload')}(() => ${load}, import.meta.url, ${lists.join(', ')})`
}
