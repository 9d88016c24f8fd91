// A record travels to another thread and to the disk as one flat JSON list, without what the receiver has: its source
// and its tsconfig. That is far shorter than the record's own JSON, and gives the collector nothing to trace.
import type { Compiled, CompileInput, Transpiled } from '../compile/input.ts'
import { bareMentions, type Mention, type Outline, type Statement, type TopLevelName } from '../records/outline.ts'
import type { ImportRecord, ModuleRecord } from '../records/record.ts'
import type { ImportBinding, LocalExport, Reexport, Script } from '../records/script.ts'
import type { UseRole, VariableUse } from '../records/uses.ts'
import { decodeText } from '../text/decode.ts'
import type { Edit } from '../text/edits.ts'
import type { SourceMap } from '../text/source-map.ts'
import { Reader, USUAL, Writer, type Row } from './rows.ts'
import type { Report } from '../records/report.ts'

export function pack({ record, paused }: Compiled): string {
  const to = new Writer()
  to.cells.push(paused)
  if (record) writeRecord(record, to)
  return JSON.stringify(to.cells)
}

export function unpack(packed: string, input: CompileInput, problems: Report): Compiled {
  const from = new Reader(JSON.parse(packed) as unknown[])
  const paused = from.optional<Transpiled>()
  return { record: from.isAtEnd ? undefined : readRecord(from, input), paused, problems }
}

function writeRecord(record: ModuleRecord, to: Writer): void {
  const { loader, source, sourceBytes: _sourceBytes, imports, script, scriptMaps, ...rare } = record
  // A stylesheet's source may have been decoded by its `@charset`, so it stays.
  to.cells.push(record.style && source, loader, rare)
  to.cells.push(scriptMaps?.map(map => ('mappings' in map ? map : USUAL)))
  to.rows(imports, IMPORT)
  to.cells.push(script.code === source ? USUAL : script.code)
  writeScript(script, to)
}

type RareFields = Omit<ModuleRecord, 'loader' | 'source' | 'sourceBytes' | 'imports' | 'script' | 'scriptMaps'>

function readRecord(from: Reader, { contents, compilerOptions }: CompileInput): ModuleRecord {
  const source = from.optional<string>() ?? decodeText(contents)
  const loader = from.next<ModuleRecord['loader']>()
  const sourceBytes = Buffer.byteLength(contents)
  const rare = from.next<RareFields>()
  const scriptMaps = from.optional<(SourceMap | typeof USUAL)[]>()?.map(map => map || { compilerOptions })
  const imports = from.rows(IMPORT)
  const script = readScript(from, from.nextOr(source))
  const { inputMap, enums, properties, isValue, style } = rare
  return { loader, sourceBytes, inputMap, source, imports, script, scriptMaps, enums, properties, isValue, style }
}

function writeScript(script: Script, to: Writer): void {
  to.cells.push(script.format, script.anonymousDefault, script.topLevelAwait, Number(script.acceptsItself))
  to.cells.push(script.acceptedExports, script.computedImports)
  to.rows(script.defineEdits, EDIT)
  to.rows(script.syntaxEdits, EDIT)
  to.rows(script.importBindings, BINDING)
  to.rows(script.localExports, LOCAL_EXPORT)
  to.rows(script.reexports, REEXPORT)
  to.rows(script.importUses, USE)
  to.lists(script.starExports, script.importUseCounts, script.importMetas, script.importCalls, script.requireUses)
  if (script.outline) writeOutline(script.outline, to)
}

function readScript(from: Reader, code: string): Script {
  return {
    code,
    format: from.next(),
    anonymousDefault: from.optional(),
    topLevelAwait: from.optional(),
    acceptsItself: from.flag(),
    acceptedExports: from.optional(),
    computedImports: from.optional(),
    defineEdits: from.rows(EDIT),
    syntaxEdits: from.rows(EDIT),
    importBindings: from.rows(BINDING),
    localExports: from.rows(LOCAL_EXPORT),
    reexports: from.rows(REEXPORT),
    importUses: from.rows(USE),
    starExports: from.list(),
    importUseCounts: from.list(),
    importMetas: from.list(),
    importCalls: from.list(),
    requireUses: from.list(),
    outline: from.isAtEnd ? undefined : readOutline(from),
  }
}

function writeOutline(outline: Outline, to: Writer): void {
  to.rows(outline.names, NAME)
  to.lists(outline.mentions.slice(outline.names.length))
  to.rows(outline.statements, STATEMENT)
  to.lists(outline.sites)
  to.rows(outline.hoistingEdits, EDIT)
  to.lists(outline.namedValues, outline.globalNames, outline.innerNames, outline.directives, outline.legalComments)
  to.lists(outline.mapComments, outline.topLevelThis, outline.urlUses, outline.importKeywords, outline.exportsUses)
  to.lists(outline.plainFunctions)
  to.cells.push(outline.forwardsTo, outline.hashbang, Number(outline.holdsResources), Number(outline.hasDirectEval))
}

function readOutline(from: Reader): Outline {
  const names = from.rows(NAME)
  const mentions = bareMentions(names.length).concat(from.list<Mention>())
  return {
    statements: from.rows(STATEMENT),
    names,
    mentions,
    sites: from.list(),
    hoistingEdits: from.rows(EDIT),
    namedValues: from.list(),
    globalNames: from.list(),
    innerNames: from.list(),
    directives: from.list(),
    legalComments: from.list(),
    mapComments: from.list(),
    topLevelThis: from.list(),
    urlUses: from.list(),
    importKeywords: from.list(),
    exportsUses: from.list(),
    plainFunctions: from.list(),
    forwardsTo: from.optional(),
    hashbang: from.optional(),
    holdsResources: from.flag(),
    hasDirectEval: from.flag(),
  }
}

const IMPORT: Row<ImportRecord> = {
  write(record, to) {
    if (record.kind === 'import-statement' && Object.keys(record).length === 4)
      to.cells.push(record.specifier, record.start, record.end)
    else to.cells.push(record)
  },
  read(from) {
    const first = from.next<string | ImportRecord>()
    if (typeof first !== 'string') return first
    return { specifier: first, kind: 'import-statement', start: from.next(), end: from.next() }
  },
}

const EDIT: Row<Edit> = {
  write: ({ start, end, text }, to) => to.cells.push(start, end, text),
  read: from => ({ start: from.next(), end: from.next(), text: from.next() }),
}

const USE: Row<VariableUse> = {
  write: ({ name, start, end, role }, to) => to.cells.push(name, start, end, role === 'value' ? USUAL : role),
  read: from => ({ name: from.next(), start: from.next(), end: from.next(), role: from.nextOr<UseRole>('value') }),
}

const BINDING: Row<ImportBinding> = {
  write: ({ local, importIndex, imported, start, end }, to) =>
    to.cells.push(local, imported === local ? USUAL : imported, importIndex, start, end),
  read(from) {
    const local = from.next<string>()
    const imported = from.nextOr<string | null>(local)
    return { local, importIndex: from.next(), imported, start: from.next(), end: from.next() }
  },
}

const LOCAL_EXPORT: Row<LocalExport> = {
  write: ({ name, local, start, end }, to) => to.cells.push(name, local === name ? USUAL : local, start, end),
  read(from) {
    const name = from.next<string>()
    return { name, local: from.nextOr(name), start: from.next(), end: from.next() }
  },
}

const REEXPORT: Row<Reexport> = {
  write: ({ name, importIndex, imported, start, end }, to) =>
    to.cells.push(name, importIndex, imported === name ? USUAL : imported, start, end),
  read(from) {
    const name = from.next<string>()
    const importIndex = from.next<number>()
    return { name, importIndex, imported: from.nextOr<string | null>(name), start: from.next(), end: from.next() }
  },
}

const [LEXICAL, REASSIGNED, PURE_CALLS, IDENTITY, HAS_LITERAL, IS_IMPORT, STANDS_IN, MOVABLE] = [
  1, 2, 4, 8, 16, 32, 64, 128,
]

const NAME: Row<TopLevelName> = {
  write(
    {
      name,
      importBinding,
      statements,
      isLexical,
      isReassigned,
      literal,
      hasPureCalls,
      isIdentity,
      isMovable,
      standsFor,
    },
    to,
  ) {
    const bits =
      (isLexical ? LEXICAL : 0) |
      (isReassigned ? REASSIGNED : 0) |
      (hasPureCalls ? PURE_CALLS : 0) |
      (isIdentity ? IDENTITY : 0) |
      (isMovable ? MOVABLE : 0) |
      (standsFor === undefined ? 0 : STANDS_IN) |
      (literal === undefined ? 0 : HAS_LITERAL) |
      (importBinding === undefined ? 0 : IS_IMPORT)
    to.cells.push(bits, name)
    if (importBinding !== undefined) to.cells.push(importBinding)
    to.list(statements)
    if (literal !== undefined) to.cells.push(literal)
    if (standsFor !== undefined) to.cells.push(standsFor)
  },
  read(from) {
    const bits = from.next<number>()
    return {
      name: from.next(),
      importBinding: bits & IS_IMPORT ? from.next<number>() : undefined,
      statements: from.list(),
      isLexical: (bits & LEXICAL) > 0,
      isReassigned: (bits & REASSIGNED) > 0,
      literal: bits & HAS_LITERAL ? from.next<string>() : undefined,
      hasPureCalls: (bits & PURE_CALLS) > 0,
      isIdentity: (bits & IDENTITY) > 0,
      isMovable: (bits & MOVABLE) > 0,
      standsFor: bits & STANDS_IN ? from.next<number | string>() : undefined,
    }
  },
}

const FORMS: readonly Statement['form'][] = ['syntax', 'function', 'class', 'other']
const EFFECTS: readonly Statement['effect'][] = ['none', 'reads', 'writes']

const STATEMENT: Row<Statement> = {
  write({ start, end, codeStart, form, isOpen, keyword, declares, mentions, effect, evaluates, calls }, to) {
    to.cells.push(start, end, codeStart, FORMS.indexOf(form), Number(isOpen), keyword ?? USUAL, declares)
    to.list(mentions)
    to.cells.push(EFFECTS.indexOf(effect))
    to.list(evaluates)
    to.list(calls)
  },
  read: from => ({
    start: from.next(),
    end: from.next(),
    codeStart: from.next(),
    form: FORMS[from.next<number>()],
    isOpen: from.flag(),
    keyword: from.nextOr<string | undefined>(undefined),
    declares: from.optional(),
    mentions: from.list(),
    effect: EFFECTS[from.next<number>()],
    evaluates: from.list(),
    calls: from.list(),
  }),
}
