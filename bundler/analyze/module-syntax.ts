import type {
  ExportDefaultDeclaration,
  ImportAttribute,
  ModuleExportName,
  Node,
  Program,
  StringLiteral,
} from 'oxc-parser'
import { extend } from '../extend.ts'
import type { ImportRecord } from '../records/record.ts'
import {
  DEFAULT_LOCAL,
  type AnonymousDefault,
  type ImportBinding,
  type LocalExport,
  type Reexport,
} from '../records/script.ts'
import { declaredNames } from '../syntax/scopes.ts'
import { insert, replace, spanOf, type Edit } from '../text/edits.ts'

export interface ModuleSyntax {
  readonly imports: ImportRecord[]
  readonly importBindings: ImportBinding[]
  readonly localExports: LocalExport[]
  readonly reexports: Reexport[]
  readonly starExports: number[]
  readonly syntaxEdits: Edit[]
  anonymousDefault: AnonymousDefault | undefined
  hasImports: boolean
  hasExports: boolean
}

const GAP = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`
const EXPORT_DEFAULT = new RegExp(`export${GAP}default`, 'y')
const BEFORE_NAME = new RegExp(`(?:async${GAP})?function(?:${GAP}\\*)?|${GAP}class`, 'y')

export const emptySyntax = (): ModuleSyntax => ({
  imports: [],
  importBindings: [],
  localExports: [],
  reexports: [],
  starExports: [],
  syntaxEdits: [],
  anonymousDefault: undefined,
  hasImports: false,
  hasExports: false,
})

/**
 * Reads the `import` and `export` statements, and says how to take them out of the code. Without
 * `removesImports`, those that name another module get no edit: an outline leaves them out whole.
 */
export function readModuleSyntax(program: Program, code: string, removesImports: boolean): ModuleSyntax {
  const syntax = emptySyntax()
  if (program.hashbang) syntax.syntaxEdits.push(replace(program.hashbang, ''))
  let isClosed = true
  for (const statement of program.body) {
    syntax.hasImports ||= statement.type === 'ImportDeclaration'
    syntax.hasExports ||= statement.type.startsWith('Export')
    if (readStatement(statement, code, syntax)) {
      // The statement before may have relied on this one to end it.
      if (removesImports || !('source' in statement && statement.source))
        syntax.syntaxEdits.push(replace(statement, isClosed ? '' : ';'))
      isClosed = true
    } else isClosed = code[statement.end - 1] === ';'
  }
  return withImportsExported(syntax)
}

/** Returns whether the statement is module syntax alone, with no code to keep. */
function readStatement(node: Node, code: string, syntax: ModuleSyntax): boolean {
  const addImport = (source: StringLiteral, attributes: readonly ImportAttribute[]): number => {
    const record: ImportRecord = {
      specifier: source.value,
      kind: 'import-statement',
      start: source.start,
      end: source.end,
    }
    const pairs = attributes.map(({ key, value }) => [nameOf(key), value.value])
    return syntax.imports.push(pairs.length > 0 ? { ...record, with: Object.fromEntries(pairs) } : record) - 1
  }
  switch (node.type) {
    case 'ImportDeclaration': {
      const importIndex = addImport(node.source, node.attributes)
      for (const specifier of node.specifiers) {
        const isNamed = specifier.type === 'ImportSpecifier'
        const imported = isNamed
          ? nameOf(specifier.imported)
          : specifier.type === 'ImportDefaultSpecifier'
            ? 'default'
            : null
        const { start, end } = isNamed ? specifier.imported : specifier.local
        syntax.importBindings.push({ local: specifier.local.name, importIndex, imported, start, end })
      }
      return true
    }
    case 'ExportAllDeclaration': {
      const importIndex = addImport(node.source, node.attributes)
      if (!node.exported) syntax.starExports.push(importIndex)
      else syntax.reexports.push({ name: nameOf(node.exported), importIndex, imported: null, ...spanOf(node.exported) })
      return true
    }
    case 'ExportNamedDeclaration': {
      if (node.declaration) {
        const keyword = code.startsWith('export', node.start)
          ? node.start
          : code.lastIndexOf('export', node.declaration.start)
        syntax.syntaxEdits.push({ start: keyword, end: keyword + (code[keyword + 6] === ' ' ? 7 : 6), text: '' })
        for (const { name, start, end } of declaredNames(node.declaration))
          syntax.localExports.push({ name, local: name, start, end })
        return false
      }
      const importIndex = node.source ? addImport(node.source, node.attributes) : undefined
      for (const { local, exported } of node.specifiers) {
        const name = nameOf(exported)
        if (importIndex === undefined) syntax.localExports.push({ name, local: nameOf(local), ...spanOf(exported) })
        else syntax.reexports.push({ name, importIndex, imported: nameOf(local), ...spanOf(local) })
      }
      return true
    }
    case 'ExportDefaultDeclaration':
      readDefaultExport(node, code, syntax)
      return false
    default:
      return false
  }
}

function readDefaultExport(node: ExportDefaultDeclaration, code: string, syntax: ModuleSyntax): void {
  const { declaration } = node
  const keywords = { start: node.start, end: endOfMatch(EXPORT_DEFAULT, code, node.start) }
  let local = DEFAULT_LOCAL
  if (declaration.type !== 'FunctionDeclaration' && declaration.type !== 'ClassDeclaration') {
    syntax.anonymousDefault = { form: 'expression', span: keywords }
    if (code[node.end - 1] !== ';') syntax.syntaxEdits.push(insert(node.end, ';'))
  } else {
    syntax.syntaxEdits.push({ start: node.start, end: keywords.end + Number(code[keywords.end] === ' '), text: '' })
    if (declaration.id) local = declaration.id.name
    else {
      const isClass = declaration.type === 'ClassDeclaration'
      const from = ('decorators' in declaration && declaration.decorators.at(-1)?.end) || declaration.start
      const at = endOfMatch(BEFORE_NAME, code, from)
      syntax.anonymousDefault = { form: isClass ? 'class' : 'function', span: { start: at, end: at } }
    }
  }
  syntax.localExports.push({ name: 'default', local, ...keywords })
}

/** `import { a } from 'x'; export { a }` exports x's binding, not one of its own. */
export function withImportsExported(syntax: ModuleSyntax): ModuleSyntax {
  if (syntax.importBindings.length === 0 || syntax.localExports.length === 0) return syntax
  const bindings = new Map<string, ImportBinding>()
  for (const binding of syntax.importBindings) bindings.set(binding.local, binding)
  const localExports = syntax.localExports.filter(({ name, local }) => {
    const binding = bindings.get(local)
    if (binding)
      syntax.reexports.push({ name, importIndex: binding.importIndex, imported: binding.imported, ...spanOf(binding) })
    return !binding
  })
  return extend(syntax, { localExports })
}

export function countUses(bindings: readonly ImportBinding[], uses: readonly { readonly name: string }[]): number[] {
  const counts = new Map<string, number>()
  for (const { name } of uses) counts.set(name, (counts.get(name) ?? 0) + 1)
  return bindings.map(({ local }) => counts.get(local) ?? 0)
}

function endOfMatch(pattern: RegExp, code: string, from: number): number {
  pattern.lastIndex = from
  return pattern.test(code) ? pattern.lastIndex : from
}

const nameOf = (node: ModuleExportName): string => (node.type === 'Literal' ? node.value : node.name)
