import { NAMESPACE } from '../graph/variables.ts'
import type { Output } from '../output/output.ts'
import type { Chunk, Root, RootChunk } from '../split/chunk.ts'
import { fileOf, type ChunkContext, type ProgramContext } from './context.ts'

/** Where a module has a namespace object, `import()` must give that one: it may hold more than a chunk can export. */
export const exportsItsNamespace = (root: Root, { live }: ChunkContext): boolean =>
  !root.isEntry && live.made(root.unit, NAMESPACE) !== undefined

/** The chunks that a root's file imports at once. */
export const preloadsOf = (chunk: Chunk, context: ProgramContext): Output[] =>
  context.program.settings.modulePreload === false && !context.program.settings.checkedPreloads
    ? []
    : (context.layout.imports.get(chunk) ?? []).map(other => fileOf(context, other))

/** The expression that fetches a root's file, with all that must come with it, and gives its exports. */
export function renderLoad(target: RootChunk, context: ChunkContext): string {
  const { links, scope, program, namer } = context
  const file = fileOf(context, target)
  const load = `import(${JSON.stringify(links.importPath(file, 'dynamic-import'))})`
  if (program.settings.platform !== 'browser') return load
  const others = preloadsOf(target, context).filter(other => other !== links.from)
  const styles = context.styles.get(target) ?? []
  const ending = namer.isApp ? `.catch(${scope.helper('__loadFailed')})` : ''
  const { checkedPreloads, modulePreload } = program.settings
  if (others.length + styles.length === 0 && !checkedPreloads) return load + ending
  const scripts = modulePreload === false && !checkedPreloads ? [] : [file, ...others]
  const lists = [scripts, styles].map(list => JSON.stringify(list.map(output => links.importPath(output))))
  if (checkedPreloads) lists.push(scope.helper('__checkLink'))
  return `${scope.helper('__preload')}(() => ${load}, import.meta.url, ${lists.join(', ')})${ending}`
}
