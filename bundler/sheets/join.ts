import { locateImport } from '../compile/locate.ts'
import { problem, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import { isLoaded, type LoadedModule } from '../records/module.ts'
import { postOrder } from '../records/traverse.ts'
import { applyEdits, type Edit } from '../text/edits.ts'
import { composeMaps, mapEdits, type SourceMap } from '../text/source-map.ts'
import { styleMapOf } from '../compile/style.ts'
import { preludesOf, printImport } from '../css/conditions.ts'
import { escapeText, wrapLines } from './finish.ts'
import { orderPieces, type Piece } from './order.ts'
import { checkTargets, externalUrl, fillPlaceholders, type Linking } from './placeholders.ts'
import { SheetWriter } from './sheet-writer.ts'
import type { Conditions, ImportRule } from '../records/style.ts'

export interface JoinOptions extends Linking {
  readonly sourcemap: boolean
  /** Says that another sheet, which comes first, holds a module that this one composes. */
  isElsewhere?(composed: LoadedModule): boolean
}

export interface JoinedStyles {
  readonly code: string
  /** Its sources are module ids, and its positions are in each record's `source`. */
  readonly map: SourceMap | undefined
  /** How much of the code each module gave, imported ones included, in order. */
  readonly bytes: ReadonlyMap<LoadedModule, number>
  /** Those that are not inline. The code does not hold them. */
  readonly legalComments: readonly string[]
}

/** One stylesheet from `roots`, given in cascade order, and all that they `@import`. Both linkers use it. */
export function joinStyles(roots: readonly LoadedModule[], options: JoinOptions, problems: Problems): JoinedStyles {
  const pieces = orderPieces(withComposed(roots, options))
  const modules = [...new Set(pieces.map(({ module }) => module))]
  for (const module of modules) checkTargets(module, options.settings, problems)
  checkComposedCycles(modules, options.settings, problems)

  const writer = new SheetWriter()
  const newline = options.settings.minifyWhitespace ? '' : '\n'
  if (modules.some(({ record }) => record.style?.declaresCharset)) writer.write(`@charset "UTF-8";${newline}`)
  const body = writeImports(writer, pieces, options)
  writeBody(writer, body, options)
  if (writer.code && !writer.code.endsWith('\n')) writer.write('\n')
  return {
    code: writer.code,
    map: options.sourcemap ? writer.map() : undefined,
    bytes: writer.bytes,
    legalComments: [...new Set(modules.flatMap(({ record }) => record.style?.legalComments ?? []))],
  }
}

const targetsOf = (module: LoadedModule, kind: 'import-rule' | 'composes-from'): LoadedModule[] =>
  module.targets
    .filter((_, index) => module.record.imports[index].kind === kind)
    .filter(isLoaded)
    .filter(target => target.record.style)

/** A composed sheet comes once, before its first user, as it would if a script had imported it. */
function withComposed(roots: readonly LoadedModule[], options: JoinOptions): LoadedModule[] {
  // Under the hot linker a root's own script brings what it composes.
  const isBrought = (module: LoadedModule): boolean => options.settings.linker === 'hot' && roots.includes(module)
  return postOrder(roots, root =>
    postOrder([root], module => targetsOf(module, 'import-rule'))
      .flatMap(module => (isBrought(module) ? [] : targetsOf(module, 'composes-from')))
      .filter(composed => !options.isElsewhere?.(composed)),
  )
}

/** Each script reads the names that it composes as it runs, so one of a cycle would come too early. */
function checkComposedCycles(modules: readonly LoadedModule[], settings: Settings, problems: Problems): void {
  const done = new Set<LoadedModule>()
  for (const module of postOrder(modules, user => targetsOf(user, 'composes-from'))) {
    const pending = targetsOf(module, 'composes-from').find(target => !done.has(target))
    done.add(module)
    if (!pending) continue
    const location = locateImport(module, module.record.imports[module.targets.indexOf(pending)], settings)
    const text = `"${module.id}" and "${pending.id}" take names from each other`
    problems.errors.push(problem('composes-cycle', text, location, 'Move the shared names to a file of their own.'))
  }
}

const headerItemOf = ({ module, part }: Piece): ImportRule | string | undefined =>
  typeof part === 'number' ? module.record.style?.header[part] : undefined

/** An import that stays must lead the sheet, and only layer statements can go before it. Gives the other pieces. */
function writeImports(writer: SheetWriter, pieces: readonly Piece[], options: JoinOptions): Piece[] {
  const { minifyWhitespace } = options.settings
  const urlOf = (piece: Piece): string | undefined => {
    const item = headerItemOf(piece)
    if (typeof item !== 'object') return undefined
    const target = piece.module.targets[item.importIndex]
    if (!isLoaded(target)) return externalUrl(piece.module, item.importIndex, options)
    return target.record.asset && options.urlOf(target)
  }
  const urls = pieces.map(urlOf)
  const lastImport = urls.findLastIndex(url => url !== undefined)
  let hasImport = false
  return pieces.filter((piece, index) => {
    const [item, url] = [headerItemOf(piece), urls[index]]
    let text: string
    if (typeof item === 'object' && url !== undefined) {
      text = printImport(url, [...piece.conditions, item.conditions], minifyWhitespace)
      hasImport = true
    } else if (typeof item === 'string' && index < lastImport && piece.conditions.length === 0) {
      text = hasImport ? printImport(`data:text/css,${encodeURIComponent(item)}`, [], minifyWhitespace) : item
    } else return true
    writer.write(applyEdits(text, escapeText(text, options.settings)) + (minifyWhitespace ? '' : '\n'), piece.module)
    return false
  })
}

function writeBody(writer: SheetWriter, pieces: readonly Piece[], options: JoinOptions): void {
  const { minifyWhitespace, lineLimit, bundle, linker, absPaths } = options.settings
  const [opening, closing] = minifyWhitespace ? ['{', '}'] : [' {\n', '}\n']
  let open: readonly Conditions[] = []
  // Sheets under the same import share its blocks, or a layer without a name would become several.
  const enter = (conditions: readonly Conditions[]): void => {
    let shared = 0
    while (shared < open.length && open[shared] === conditions[shared]) shared++
    writer.write(closing.repeat(open.slice(shared).flatMap(preludesOf).length))
    for (const prelude of conditions.slice(shared).flatMap(preludesOf)) writer.write(prelude + opening)
    open = conditions
  }
  for (const piece of pieces) {
    const { module, part } = piece
    const { style } = module.record
    const item = part === 'layers' ? style?.layers : headerItemOf(piece)
    enter(piece.conditions)
    if (typeof item === 'string') writer.write(item + (minifyWhitespace ? '' : '\n'), module)
    if (part !== 'rules' || !style) continue
    if (bundle && !minifyWhitespace && (linker === 'static' || pieces.length > 1)) {
      const name = module.key.namespace === 'file' && absPaths?.includes('code') ? module.key.path : module.id
      writer.write(`${writer.code && '\n'}/* ${name.replaceAll('*/', '* /').replaceAll('</', '<\\/')} */\n`)
    } else if (lineLimit && writer.code) writer.write('\n')
    for (const comment of style.leadingComments)
      writer.write(`${applyEdits(comment, escapeText(comment, options.settings))}\n`, module)
    const { code, map } = renderRules(module, style.code, options)
    writer.write(code, module, map)
  }
  enter([])
}

function renderRules(module: LoadedModule, rules: string, options: JoinOptions): { code: string; map?: SourceMap } {
  const { settings } = options
  const steps: ((code: string) => Edit[])[] = [
    code => fillPlaceholders(module, code, options),
    code => escapeText(code, settings),
    code => (settings.lineLimit ? wrapLines(code, settings.lineLimit) : []),
  ]
  let code = rules
  let map = options.sourcemap ? styleMapOf(module, settings) : undefined
  for (const step of steps) {
    const edits = step(code)
    if (map && edits.length > 0) map = composeMaps([mapEdits(code, edits, module.id), map])
    code = applyEdits(code, edits)
  }
  return { code, map }
}
