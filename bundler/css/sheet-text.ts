import type { MessageId } from '../messages/ids.ts'
import { locate } from '../messages/locate.ts'
import { problem, type Message, type Problems } from '../messages/message.ts'
import { isInPackage } from '../paths.ts'
import { applyEdits, orderEdits, type Edit, type Span } from '../text/edits.ts'
import { lineAndColumn } from '../text/lines.ts'
import { mapEdits, type SourceMap } from '../text/source-map.ts'
import { parseSheet, type Node, type Syntax } from './syntax.ts'

/** A sheet on its way through the steps of compilation. It remembers the way back, for messages and source maps. */
export class SheetText {
  text: string
  readonly id: string
  readonly #source: string
  readonly #problems: Problems
  readonly #steps: { readonly before: string; readonly edits: readonly Edit[]; back?: (offset: number) => number }[] =
    []
  #syntax: Syntax | undefined

  constructor(id: string, source: string, problems: Problems) {
    this.id = id
    this.#source = this.text = source
    this.#problems = problems
  }

  get syntax(): Syntax {
    return (this.#syntax ??= parseSheet(this.text))
  }

  get nodes(): readonly Node[] {
    return this.syntax.nodes
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end)
  }

  apply(edits: readonly Edit[]): void {
    if (edits.length === 0) return
    this.#steps.push({ before: this.text, edits: orderEdits(edits) })
    this.text = applyEdits(this.text, edits)
    this.#syntax = undefined
  }

  /** Where a span of the present text stood in the source. */
  inSource({ start, end }: Span): Span {
    const back = (offset: number): number =>
      this.#steps.reduceRight((at, step) => (step.back ??= wayBack(step.edits))(at), offset)
    return { start: back(start), end: back(end) }
  }

  warn(id: MessageId, text: string, span: Span, ...notes: string[]): void {
    if (!isInPackage(this.id)) this.#problems.warnings.push(this.#message(id, text, span, notes))
  }

  fail(id: MessageId, text: string, span: Span, ...notes: string[]): void {
    this.#problems.errors.push(this.#message(id, text, span, notes))
  }

  /** First step first. */
  maps(): SourceMap[] {
    return this.#steps.map(({ before, edits }) => mapEdits(before, edits, this.id))
  }

  #message(id: MessageId, text: string, span: Span, notes: readonly string[]): Message {
    return problem(id, text, locate({ name: this.id, text: this.#source }, this.inSource(span)), ...notes)
  }
}

/** Gives where an offset of the edited text was before `edits`, which are in order. */
function wayBack(edits: readonly Edit[]): (offset: number) => number {
  let growth = 0
  const starts = edits.map(({ start, end, text }) => {
    const moved = start + growth
    growth += text.length - (end - start)
    return moved
  })
  return offset => {
    if (offset < starts[0]) return offset
    const { line: index, column: past } = lineAndColumn(starts, offset)
    const { start, end, text } = edits[index]
    return past < text.length ? start : end + past - text.length
  }
}
