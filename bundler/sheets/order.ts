import { hasConditions } from '../css/conditions.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import type { Conditions } from '../records/style.ts'

/**
 * A browser applies a sheet at every `@import` of it, short of a cycle. Only the last copy can win the cascade and
 * only the first can set the order of layers, so one walk from each end finds all that matters, without visiting
 * every path.
 */
export interface Piece {
  readonly module: LoadedModule
  /** Of the imports that lead here, outermost first. */
  readonly conditions: readonly Conditions[]
  /** The sheet's rules, its layers alone, nothing, or an index of its header: a layer statement or an external import. */
  readonly part: 'rules' | 'layers' | 'nothing' | number
}

interface Place {
  readonly parent: Place | undefined
  readonly index: number
}

interface Visit extends Place {
  readonly parent: Visit | undefined
  readonly module: LoadedModule
  readonly conditions: readonly Conditions[]
  /** Tells apart the conditions under which the same sheet is a different one. */
  readonly key: string
}

type PlacedPiece = Piece & { readonly place: Place }

/** The pieces of the joined sheet, in cascade order. */
export function orderPieces(roots: readonly LoadedModule[]): Piece[] {
  const last = traverse(roots, 'backward')
  const { pieces, sawRepeat } = last
  const isAboutLayers = ({ module, part, conditions }: Piece): boolean =>
    conditions.some(({ layer }) => layer) ||
    (typeof part === 'number'
      ? typeof module.record.style?.header[part] === 'string'
      : Boolean(module.record.style?.layers))
  if (!sawRepeat || !pieces.some(isAboutLayers)) return pieces
  const taken = new Set(pieces.map(piece => pathOf(piece).join()))
  const early = traverse(roots, 'forward')
    .pieces.filter(piece => isAboutLayers(piece) && !taken.has(pathOf(piece).join()))
    .map((piece): PlacedPiece => (piece.part === 'rules' ? { ...piece, part: 'layers' } : piece))
  return [...early, ...pieces].sort((a, b) => comparePaths(pathOf(a), pathOf(b)))
}

function traverse(
  roots: readonly LoadedModule[],
  direction: 'forward' | 'backward',
): { pieces: PlacedPiece[]; sawRepeat: boolean } {
  const stack: (Visit | PlacedPiece)[] = []
  const schedule = (steps: (Visit | PlacedPiece)[]): void => {
    for (const step of direction === 'forward' ? steps.reverse() : steps) stack.push(step)
  }
  schedule(roots.map((module, index) => ({ parent: undefined, index, module, conditions: [], key: '' })))
  const pieces: PlacedPiece[] = []
  const seen = new Set<string>()
  let sawRepeat = false
  for (let step = stack.pop(); step; step = stack.pop()) {
    if ('part' in step) pieces.push(step)
    else if (closesCycle(step)) {
      // The import brings no rules, but still declares its layer.
      if (step.conditions.at(-1)?.layer) pieces.push({ ...step, part: 'nothing', place: step })
    } else if (seen.has(step.module.id + step.key)) sawRepeat = true
    else {
      seen.add(step.module.id + step.key)
      schedule(stepsOf(step))
    }
  }
  return { pieces: direction === 'forward' ? pieces : pieces.reverse(), sawRepeat }
}

function stepsOf(visit: Visit): (Visit | PlacedPiece)[] {
  const { module, conditions, key } = visit
  const header = module.record.style?.header ?? []
  const piece = (part: Piece['part'], index: number): PlacedPiece => {
    return { module, conditions, part, place: { parent: visit, index } }
  }
  const steps = header.map((item, index): Visit | PlacedPiece => {
    const target = typeof item === 'string' ? undefined : module.targets[item.importIndex]
    if (typeof item === 'string' || !isLoaded(target) || !target.record.style) return piece(index, index)
    const next = { parent: visit, index, module: target, conditions, key }
    if (!hasConditions(item.conditions)) return next
    // No two layers without a name are the same.
    const own = item.conditions.layer === '' ? `${module.id} ${index}` : JSON.stringify(item.conditions)
    return { ...next, conditions: [...conditions, item.conditions], key: `${key}\0${own}` }
  })
  return [...steps, piece('rules', header.length)]
}

function closesCycle({ parent, module }: Visit): boolean {
  for (let above = parent; above; above = above.parent) if (above.module === module) return true
  return false
}

function pathOf({ place }: PlacedPiece): number[] {
  const path: number[] = []
  for (let at: Place | undefined = place; at; at = at.parent) path.push(at.index)
  return path.reverse()
}

function comparePaths(a: readonly number[], b: readonly number[]): number {
  const fork = a.findIndex((index, depth) => index !== b[depth])
  return fork < 0 ? 0 : a[fork] - b[fork]
}
