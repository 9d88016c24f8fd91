import { warning, type Finding } from '../syntax/finding.ts'
import { treeOf, walk } from '../syntax/tree.ts'
import { insert, replace, type Edit } from '../text/edits.ts'
import type { Draft } from './draft.ts'

const STRAY_JSX_MARK = /Did you mean `\{'([>}])'\}`/
const REDECLARED = /^Identifier `(.+)` has already been declared/

/** Where the parser refuses what other tools take, changes the draft so that it can be tried again, and says so. */
export function mend(draft: Draft, errors: readonly Finding[]): boolean {
  return errors.some(error => escapeStrayMark(draft, error) || declareAsVariable(draft, error))
}

/** TypeScript refuses `>` and `}` in JSX text, but Babel has long allowed them in JavaScript. */
function escapeStrayMark(draft: Draft, { text, start }: Finding): boolean {
  const mark = STRAY_JSX_MARK.exec(text)?.[1]
  if (!mark || draft.file.loader !== 'jsx' || draft.code[start] !== mark) return false
  const span = { start, end: start + 1 }
  draft.report([
    warning('jsx-stray-character', span, `"${mark}" is not valid in the text of a JSX element`, `Write {'${mark}'}.`),
  ])
  draft.edit([replace(span, `&#${mark.charCodeAt(0)};`)])
  return true
}

/** oxc refuses `function a() {} { var a }` unless a `var` comes between. Where that is a real error, it stays one. */
function declareAsVariable(draft: Draft, { text, start }: Finding): boolean {
  const name = REDECLARED.exec(text)?.[1]
  if (!name) return false
  const declaration = ` var ${name};`
  const edits: Edit[] = []
  walk(treeOf(draft.code, draft.file.loader), {
    FunctionDeclaration({ id, end }) {
      if (id?.start === start && !draft.code.startsWith(declaration, end)) edits.push(insert(end, declaration))
    },
  })
  draft.edit(edits)
  return edits.length > 0
}
