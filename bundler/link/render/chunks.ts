import type { LoadedModule } from '../../records/module.ts'
import { isScript } from '../graph/unit.ts'
import { Links } from '../output/links.ts'
import type { Output, Relations } from '../output/output.ts'
import { labelOf, renderBody } from './body.ts'
import { findSources, nameSharedVariables, renderExportList, renderImports } from './chunk-imports.ts'
import { fileOf, type ChunkContext, type ProgramContext } from './context.ts'
import { assignGlobal, exportHints, renderHandover } from './entry.ts'
import { HELPERS, type Helper } from './helpers.ts'
import { legalCommentsOf, type LegalComment } from './legal.ts'
import { textOf, type Piece, type Section } from './piece.ts'
import type { Scope } from './scope.ts'
import { preloadsOf } from './lazy.ts'
import { cutIntoSlices } from './slices.ts'
import type { Slices } from '../minify/slices.ts'
import { importsToName } from './bare-imports.ts'

/** A script output before its last step. */
export interface RenderedScript extends Relations {
  readonly file: Output
  readonly pieces: readonly Piece[]
  /** The same text, for a chunk that is large enough to be minified in parts. */
  readonly slices?: Slices | undefined
  /** Its top-level names have a tag before them. */
  readonly isTagged?: boolean
  readonly hashbang: string | undefined
  /** Goes after the finished code, where no minifier can drop it. */
  readonly postscript: string
  readonly legalComments: readonly LegalComment[]
  /** Those that stay, whether or not they give any text. */
  readonly modules: readonly LoadedModule[]
  /** For a root, the chunks that it loads at once. */
  readonly preloads: readonly Output[]
}

/** Bodies come first, because only they show which variables cross from chunk to chunk. */
export function renderChunks(whole: ProgramContext): RenderedScript[] {
  const { program, scopes, live, namer } = whole
  const contexts = [...scopes].map(([chunk, scope]): ChunkContext => ({
    ...whole,
    chunk,
    scope,
    links: new Links(fileOf(whole, chunk), namer),
  }))
  const bodies = contexts.map(renderBody)
  const handovers = contexts.map(renderHandover)
  const shared = nameSharedVariables(
    contexts,
    handovers.map(handover => handover.exports),
  )

  const sourcesOf = findSources(contexts)
  return contexts.map((context, index) => {
    const { chunk, scope, links } = context
    const { definitions, steps } = bodies[index]
    const { early, late } = handovers[index]
    const exports = new Map(handovers[index].exports)
    for (const [variable, name] of shared.get(chunk) ?? []) exports.set(name, scope.nameOf(variable))
    const statements = new Links(links.from, namer)
    const imports = renderImports({ ...context, links: statements }, shared, importsToName(context, sourcesOf))
    const [helpers, tail] = [renderHelpers(scope), late + renderExportList(exports)]
    const body = [helpers, ...piecesOf(definitions), early, ...piecesOf(steps), tail].filter(textOf)
    // Where a root is all that its chunk holds, its label covers the imports too.
    const isAlone = chunk.units.filter(isScript).length === 1
    const label = imports && isAlone ? labelOf(chunk.root?.unit, context) : ''
    const code = [label, imports, ...body.filter(piece => piece !== label)]
    const entry = chunk.root?.unit.outline
    // An ES module is strict already.
    const directives = (entry?.directives ?? []).filter(
      directive => program.format !== 'esm' || !directive.includes('use strict'),
    )
    const scripts = chunk.units.filter(isScript).filter(unit => live.includes(unit))
    const prologue = directives.map(directive => `${directive};\n`)
    const pieces = [...prologue, ...enclose(code, context)].filter(textOf)
    return {
      file: links.from,
      pieces: pieces.map((piece, at) => (at === 0 && typeof piece === 'string' ? piece.trimStart() : piece)),
      slices: cutIntoSlices(
        { head: prologue.join('') + imports, helpers, sections: definitions.concat(steps), tail },
        context,
      ),
      isTagged: scope.isTagged,
      hashbang: chunk.root?.isEntry ? entry?.hashbang : undefined,
      postscript: exportHints(context),
      legalComments: scripts.flatMap(({ module, outline }) => legalCommentsOf(module, outline.legalComments)),
      modules: scripts.map(unit => unit.module),
      imports: [...statements.imports, ...links.imports],
      exports: [...exports.keys()].sort(),
      references: new Set([...statements.references, ...links.references]),
      sheets: whole.styles.get(chunk) ?? [],
      cssBundle: whole.cssBundles.get(chunk),
      preloads: preloadsOf(chunk, whole),
    }
  })
}

const piecesOf = (sections: readonly Section[]): Piece[] => sections.flatMap(({ pieces }) => pieces)

function renderHelpers({ helpers }: Scope): string {
  const used = (Object.keys(HELPERS) as Helper[]).filter(helper => helpers.has(helper))
  return used.map(helper => `var ${helpers.get(helper)} = ${HELPERS[helper]};\n`).join('')
}

function enclose(code: readonly Piece[], { program: { format, settings } }: ChunkContext): readonly Piece[] {
  if (format !== 'iife') return code
  return [`${settings.globalName ? assignGlobal(settings.globalName, settings) : ''}(() => {\n`, ...code, '})();\n']
}
