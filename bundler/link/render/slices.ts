// A large chunk is cut into slices that can be compressed apart: side by side, and again only where one has changed.
import { isScript, type Unit, type Variable } from '../graph/unit.ts'
import type { Slices } from '../minify/slices.ts'
import type { ChunkContext } from './context.ts'
import { dependsOnChunk, hoistsNames } from './module.ts'
import { textOf, type Piece, type Section } from './piece.ts'
import { allowsSlices } from './tags.ts'

/** A shorter chunk is minified about as fast in one go. */
const LEAST_CHUNK_LENGTH = 500_000
const [LEAST_LENGTH, MOST_LENGTH] = [60_000, 250_000]
/** One module in this many may start a slice. Its id decides, so an edit seldom moves a cut. */
const MODULES_PER_CUT = 16

const WORD = /[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*/gu

export interface ChunkText {
  /** The `import` statements, and what hands on the exports. */
  readonly head: string
  readonly tail: string
  readonly helpers: string
  readonly sections: readonly Section[]
}

interface Draft {
  readonly texts: string[]
  length: number
  readonly declares: Set<string>
  readonly uses: Set<string>
}

/** Unset for a chunk that is to be minified whole. */
export function cutIntoSlices({ head, tail, helpers, sections }: ChunkText, context: ChunkContext): Slices | undefined {
  if (!maySlice(sections, context)) return undefined
  const { scope } = context
  const names = new Set([...scope.names.values(), ...scope.helpers.values()])
  const drafts = [newDraft(helpers, scope.helpers.values())]
  sections.forEach(section => {
    let draft = drafts[drafts.length - 1]
    if (draft.length >= MOST_LENGTH || (draft.length >= LEAST_LENGTH && mayStartSlice(section.unit)))
      drafts.push((draft = newDraft('', [])))
    addSection(draft, section, names, context)
  })

  const shared = new Set([...scope.helpers.values(), ...(tail.match(WORD) ?? [])])
  const imports = drafts.map(({ declares, uses }) => [...uses].filter(name => !declares.has(name)))
  for (const list of imports) list.forEach(name => shared.add(name))
  const slices = drafts.map(({ texts, declares }, index) => ({
    code: texts.join(''),
    boundary: { imports: imports[index], exports: [...declares].filter(name => shared.has(name)) },
  }))
  const parts = [{ code: head }, ...slices, { code: tail }].filter(({ code }) => code !== '')
  return { parts, globals: scope.isTagged ? [...scope.globals].filter(name => name.length <= 3).sort() : undefined }
}

function maySlice(sections: readonly Section[], { program }: ChunkContext): boolean {
  if (!allowsSlices(program)) return false
  const lengthOf = (sum: number, piece: Piece): number => sum + textOf(piece).length
  return (
    sections.reduce((sum, { pieces }) => pieces.reduce(lengthOf, sum), 0) >= LEAST_CHUNK_LENGTH &&
    !sections.some(({ unit }) => isScript(unit) && unit.outline.hasDirectEval)
  )
}

const newDraft = (text: string, declares: Iterable<string>): Draft => ({
  texts: [text],
  length: text.length,
  declares: new Set(declares),
  uses: new Set(),
})

function mayStartSlice(unit: Unit): boolean {
  const id = isScript(unit) ? unit.module.id : ''
  let sum = 1
  for (let at = 0; at < id.length; at++) sum += id.charCodeAt(at)
  return sum % MODULES_PER_CUT === 0
}

/** A use too many only keeps a variable that could have gone. One too few would drop a variable that is needed. */
function addSection(draft: Draft, section: Section, names: ReadonlySet<string>, context: ChunkContext): void {
  const { unit, pieces } = section
  const add = (to: Set<string>, variable: Variable | undefined): void => {
    const name = variable && context.scope.names.get(variable)
    if (name !== undefined) to.add(name)
  }
  const useWords = (text: string): unknown => text.match(WORD)?.forEach(word => names.has(word) && draft.uses.add(word))
  pieces.forEach(piece => {
    draft.texts.push(textOf(piece))
    draft.length += textOf(piece).length
    if (typeof piece === 'string') return useWords(piece)
    context.live
      .of(unit)
      .bindings.forEach(({ variable }) => add(draft.uses, variable && context.scope.meaningOf(variable)))
    return isScript(unit) && dependsOnChunk(unit) && piece.edits.forEach(({ text }) => useWords(text))
  })
  if (pieces.length > 0) declaredBy(section, context).forEach(variable => add(draft.declares, variable))
}

function declaredBy({ unit, role }: Section, context: ChunkContext): readonly (Variable | undefined)[] {
  const { live, binder } = context
  if (role === 'call') return []
  if (role === 'views') return live.viewsOf(unit)
  const own = isScript(unit) ? binder.variables.declaredIn(unit) : [...binder.variables.madeFor(unit).values()]
  const used = own.filter(variable => variable && live.uses(variable))
  if (role === 'code') return used
  return [binder.variables.wrapperOf(unit), ...(isScript(unit) && !hoistsNames(unit, context) ? [] : used)]
}
