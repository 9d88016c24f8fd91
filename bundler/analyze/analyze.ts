import type { OxcError, ParseResult, ParserOptions, Program } from 'oxc-parser'
import { extend } from '../extend.ts'
import { inlinesFunctions, type Settings } from '../options/settings.ts'
import type { Module } from '../records/module.ts'
import type { ImportRecord } from '../records/record.ts'
import type { Script } from '../records/script.ts'
import type { Finding } from '../syntax/finding.ts'
import { parse } from '../syntax/parse.ts'
import { findUsage, type Usage } from '../syntax/usage.ts'
import { spanOf } from '../text/edits.ts'
import { applyDefines, parseDefines, type AppliedDefines, type Defines } from './defines.ts'
import { findImportCalls } from './import-calls.ts'
import { countUses, readModuleSyntax, type ModuleSyntax } from './module-syntax.ts'
import { describeUse, isAssigned } from './position.ts'
import { hasDirectEval, readOutline } from './read-outline.ts'
import { skim } from './skim/skim.ts'
import { deadBranches, findDeadCode } from './dead-code.ts'
import { maySkimWhole, skimWhole } from './skim/whole-module.ts'

export interface AnalyzeOptions {
  readonly settings: Settings
  readonly moduleType?: Module['moduleType']
  /** The code holds JSX that is to be preserved. */
  readonly hasJsx?: boolean
  /** The code was generated, or has had its defines applied. */
  readonly skipDefines?: boolean
  /** Its syntax needs no check, so the hot linker may do without a tree. */
  readonly isWellFormed?: boolean
  /** Nothing in it is linted, so the static linker may do without one too. */
  readonly isInPackage?: boolean
  /** Sees the tree, if one is built, so that other checks need no parse of their own. */
  readonly inspect?: (program: Program, usage: Usage) => void
  /** The types of the nodes that `inspect` wants listed. */
  readonly collects?: ReadonlySet<string>
}

export interface Analysis {
  readonly script: Script
  readonly imports: readonly ImportRecord[]
  readonly findings: readonly Finding[]
  /** The define edits name variables: apply them and analyse the result. */
  readonly definesAddNames: boolean
  /** What some declaration means depends on the names and the kind of code around it. */
  readonly hasLooseScopes?: boolean
}

const NO_DEFINES = parseDefines({})
const WATCHED_GLOBALS = ['require', 'module', 'exports', 'eval', '__dirname', '__filename']
const definesBySettings = new WeakMap<Settings, Defines>()

/** What the linkers need to know of a script, as plain data. */
export function analyze(code: string, options: AnalyzeOptions): Analysis {
  const { settings, skipDefines, isWellFormed = skipDefines, hasJsx, moduleType } = options
  const isHot = settings.linker === 'hot'
  const maySkim = !hasJsx && (isHot ? isWellFormed : options.isInPackage && maySkimWhole(code, settings))
  const skimmed =
    maySkim && (isHot ? skim : skimWhole)(code, skipDefines ? NO_DEFINES : definesOf(settings), moduleType)
  return skimmed ? extend(skimmed, { findings: [], definesAddNames: false }) : analyzeTree(code, options)
}

function analyzeTree(code: string, options: AnalyzeOptions): Analysis {
  const { settings } = options
  const parsed = parseScript(code, options)
  const { program, errors } = parsed
  const defines = options.skipDefines ? NO_DEFINES : definesOf(settings)
  const isHot = settings.linker === 'hot'
  const syntax = readModuleSyntax(program, code, isHot)
  const { imports, importBindings } = syntax
  const imported = new Set(importBindings.map(binding => binding.local))
  const tracked = isHot && new Set([...imported, ...WATCHED_GLOBALS, ...defines.members.keys()])
  const usage = findUsage(program, tracked ? name => tracked.has(name) : undefined, options.collects)
  const applied = applyDefines(usage, defines, settings.bundle && !syntax.hasExports && options.moduleType !== 'module')
  options.inspect?.(program, usage)

  const importUses = usage.topLevelUses.filter(use => imported.has(use.node.name))
  const format = formatOf(syntax, usage, applied, options)
  // Outside a module, `with` could give a constant's name another meaning.
  const followsConstants =
    inlinesFunctions(settings) && settings.treeShaking && (format === 'esm' || !/\bwith\b\s*[(/]/.test(code))
  const dead = followsConstants ? findDeadCode(usage, applied) : deadBranches(applied)
  const calls = findImportCalls(usage, applied, dead, code, imports)
  const script: Script = {
    code,
    format,
    defineEdits: applied.edits,
    syntaxEdits: syntax.syntaxEdits,
    anonymousDefault: syntax.anonymousDefault,
    importBindings,
    localExports: syntax.localExports,
    reexports: syntax.reexports,
    starExports: syntax.starExports,
    importUses: isHot ? importUses.map(describeUse) : [],
    importUseCounts: countUses(
      importBindings,
      importUses.map(use => use.node),
    ),
    importMetas: usage.importMetas.filter(meta => !applied.replaced.has(meta.node)).map(meta => spanOf(meta.node)),
    topLevelAwait: usage.topLevelAwaits[0] && spanOf(usage.topLevelAwaits[0].node),
    outline: isHot
      ? undefined
      : readOutline({
          code,
          format,
          importCalls: calls.importCalls,
          parsed,
          syntax,
          usage,
          defines: applied,
          dead,
          settings,
        }),
    ...calls,
  }
  const findings = errors.map(syntaxFinding)
  for (const { node } of importUses.filter(isAssigned)) {
    const text = `"${node.name}" is an import, which cannot be assigned to`
    const notes = ['Export a function that changes it from the module that declares it.']
    findings.push({
      kind: settings.bundle ? 'error' : 'warning',
      id: 'assign-to-import',
      text,
      notes,
      ...spanOf(node),
    })
  }
  return { script, imports, findings, definesAddNames: applied.addsNames, hasLooseScopes: hasLooseScopes(usage) }
}

const hasLooseScopes = ({ caughtVariables, hasSloppySyntax, blockFunctions }: Usage): boolean =>
  caughtVariables.length > 0 ||
  hasSloppySyntax ||
  blockFunctions.some(({ isContested, scope }) => isContested || !scope.variables.parent)

export function syntaxFinding({
  message,
  labels,
  helpMessage,
}: Pick<OxcError, 'message' | 'labels' | 'helpMessage'>): Finding {
  const span = labels.length > 0 ? spanOf(labels[0]) : { start: 0, end: 0 }
  return { kind: 'error', id: 'syntax-error', text: message, notes: helpMessage ? [helpMessage] : [], ...span }
}

function parseScript(code: string, { moduleType, hasJsx }: AnalyzeOptions): ParseResult {
  const parseAs = (sourceType: ParserOptions['sourceType']): ParseResult =>
    parse(code, { lang: hasJsx ? 'jsx' : 'js', showSemanticErrors: true, sourceType })
  const first = parseAs(moduleType === 'module' ? 'module' : 'unambiguous')
  if (first.errors.length === 0 || moduleType === 'module') return first
  // CommonJS may `return` at the top, and a module may have no syntax but `await`.
  for (const sourceType of ['commonjs', 'module'] as const) {
    const other = parseAs(sourceType)
    if (other.errors.length === 0) return other
  }
  return first
}

function definesOf(settings: Settings): Defines {
  let defines = definesBySettings.get(settings)
  if (!defines) definesBySettings.set(settings, (defines = parseDefines(settings.define)))
  return defines
}

function formatOf(
  syntax: ModuleSyntax,
  usage: Usage,
  { replaced }: AppliedDefines,
  { moduleType, settings }: AnalyzeOptions,
): Script['format'] {
  const usesImportMeta = usage.importMetas.some(meta => !replaced.has(meta.node))
  if (syntax.hasExports || usage.topLevelAwaits.length > 0 || moduleType === 'module') return 'esm'
  const usesExports = usage.globalUses.some(({ node }) => /^(module|exports)$/.test(node.name) && !replaced.has(node))
  if (usesExports || usage.hasTopLevelReturn) return 'cjs'
  if (syntax.hasImports || usesImportMeta) return 'esm'
  // The evaluated text may use `exports`.
  if (settings.bundle && hasDirectEval(usage)) return 'cjs'
  return moduleType === 'commonjs' || usage.topLevelThis.some(use => !replaced.has(use.node)) ? 'cjs' : 'none'
}
