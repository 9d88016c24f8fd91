import type { Outline, Statement } from '../../records/outline.ts'
import type { Script } from '../../records/script.ts'
import { indexAt } from '../../analyze/statements.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import { mentionAt, nextSite, sitePart, type SitePart } from '../../records/sites.ts'

/** The text that takes the place of a mention. */
export interface Spelling {
  readonly text: string
  /** How many of the mention's members it covers. */
  readonly members: number
  /** It names a function that returns its argument. */
  readonly isIdentity: boolean
  /** It is a property, and can be called as one. */
  readonly ignoresThis: boolean
}

/** All that a module's text depends on, beside its record. */
export interface SpliceJob {
  readonly liveStatements: Uint8Array
  /** By mention; unset for one that stays as it is. */
  readonly spellings: readonly (Spelling | undefined)[]
  /** For calls and the like, whose text only the chunk knows. */
  readonly edits: readonly Edit[]
  /** The code goes into a wrapper, and its top-level names are declared outside that. */
  readonly hoistsNames: boolean
  /** Under `keepNames`, the function that sets a name. */
  readonly nameHelper: string | undefined
}

/** The edits that turn a script into its share of a chunk. `keeps` picks among the live statements. */
export function spliceEdits(
  script: Script,
  outline: Outline,
  job: SpliceJob,
  keeps?: (statement: Statement) => boolean,
): Edit[] {
  const { statements } = outline
  const isKept = statements.map((statement, index) => job.liveStatements[index] === 1 && (!keeps || keeps(statement)))
  const inKept = ({ start }: { start: number }): boolean => isKept[indexAt(statements, start)]
  const nameOf = (index: number): string => job.spellings[index]?.text ?? outline.names[index].name
  const first = isKept.indexOf(true)
  const openers: Edit[] = []
  const closers: Edit[] = []
  const removals: Edit[] = []
  const classes: Statement[] = []

  statements.forEach((statement, index) => {
    const { start, end, codeStart, keyword, declares } = statement
    if (!isKept[index]) return void removals.push({ start, end, text: '' })
    if (keyword && !isKept[index - 1])
      openers.push({
        start,
        end: codeStart,
        text: `${index === first ? '' : '\n'}${job.hoistsNames ? '0,' : keyword} `,
      })
    else if (index === first) removals.push(leadingSpace(script, outline, statement))
    const continues = statements[index + 1].keyword !== undefined && isKept[index + 1]
    if (statement.isOpen && !continues) closers.push(insert(end, ';'))
    if (statement.form !== 'class' || declares === undefined) return
    const keepsName = job.nameHelper !== undefined && job.spellings[declares] !== undefined
    if (!job.hoistsNames && !keepsName) return
    openers.push(insert(codeStart, `${job.hoistsNames ? '' : 'let '}${nameOf(declares)} = `))
    const isAnonymous = outline.names[declares].name[0] === '*'
    closers.push(insert(end, keepsName && isAnonymous ? `; ${job.nameHelper}(${nameOf(declares)}, "default");` : ';'))
    if (keepsName) classes.push(statement)
  })

  const edits: Edit[] = job.edits.concat(script.defineEdits)
  const { sites } = outline
  for (let at = 0; at < sites.length; at = nextSite(sites, at)) {
    const mention = mentionAt(sites, at)
    const spelling = job.spellings[mention]
    if (!spelling) continue
    const site = sitePart(sites, at, spelling.members)
    if (classes.length === 0 || !isInOwnClass(site, outline.mentions[mention].name, classes))
      edits.push(siteEdit(site, spelling, script.code))
  }
  const hoisting = job.hoistsNames ? outline.hoistingEdits.filter(inKept) : []
  const naming = { openers: [] as Edit[], closers: [] as Edit[] }
  for (const value of job.nameHelper ? outline.namedValues.filter(inKept) : []) {
    if (!job.spellings[value.name]) continue
    naming.openers.push(insert(value.start, `${job.nameHelper}(`))
    naming.closers.unshift(
      insert(value.end, `, ${JSON.stringify(outline.names[value.name].name.replaceAll('*', ''))})`),
    )
  }
  const { anonymousDefault } = script
  if (anonymousDefault && inKept(anonymousDefault.span)) {
    const name = nameOf(outline.names.length - 1)
    const isExpression = anonymousDefault.form === 'expression'
    edits.push(replace(anonymousDefault.span, isExpression ? `${job.hoistsNames ? '' : 'var '}${name} =` : ` ${name}`))
  }
  // An insertion at a statement's end belongs to the statement before that offset.
  const syntax = script.syntaxEdits.filter(edit => inKept(edit.start === edit.end ? { start: edit.start - 1 } : edit))
  return naming.closers.concat(closers, removals, openers, naming.openers, hoisting, edits, syntax)
}

/** Blank lines and the hashbang before the first statement that stays. */
function leadingSpace({ code }: Script, { hashbang }: Outline, { start, codeStart }: Statement): Edit {
  const from = start === 0 ? (hashbang?.length ?? 0) : start
  return { start, end: codeStart - code.slice(from, codeStart).trimStart().length, text: '' }
}

const isInOwnClass = (site: SitePart, name: number, classes: readonly Statement[]): boolean =>
  classes.some(({ start, end, declares }) => declares === name && site.start >= start && site.end <= end)

function siteEdit(
  { start, end, role, isSoleCall }: SitePart,
  { text, members, isIdentity, ignoresThis }: Spelling,
  code: string,
): Edit {
  const lead = role === 'leading-callee' ? ';' : ''
  // The comma keeps a method from gaining a `this`. A pure call's annotation must not pass to its argument.
  if (isIdentity && isSoleCall) return { start, end: end + '('.length, text: `${lead}(0, ` }
  if (role === 'shorthand') {
    const key = code.slice(start, end)
    return { start, end, text: `${key === '__proto__' ? '["__proto__"]' : key}: ${text}` }
  }
  const needsParentheses = text[0] === '-' || (code[end] === '.' && /^\d/.test(text))
  // A function that is called by its own name has no `this`.
  const gainsThis = role !== 'value' && members === 0 && !ignoresThis && /^[^"'].*[.[]/.test(text)
  if (gainsThis) return { start, end, text: `${lead}(0, ${text})` }
  return { start, end, text: needsParentheses ? `(${text})` : text }
}
