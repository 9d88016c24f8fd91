import { warning, type Finding } from '../syntax/finding.ts'
import { treeOf, walk } from '../syntax/tree.ts'
import { insert, replace, type Edit } from '../text/edits.ts'
import type { ScriptText } from './script-text.ts'

const STRAY_JSX_MARK = /Did you mean `\{'([>}])'\}`/
const REDECLARED = /^Identifier `(.+)` has already been declared/

/** Where the parser refuses what other tools take, changes the script so that it can be tried again, and says so. */
export function mend(scriptText: ScriptText, errors: readonly Finding[]): boolean {
  return errors.some(error => escapeStrayMark(scriptText, error) || declareAsVariable(scriptText, error))
}

/** TypeScript refuses `>` and `}` in JSX text, but Babel has long allowed them in JavaScript. */
function escapeStrayMark(scriptText: ScriptText, { text, start }: Finding): boolean {
  const mark = STRAY_JSX_MARK.exec(text)?.[1]
  if (!mark || scriptText.file.loader !== 'jsx' || scriptText.code[start] !== mark) return false
  const span = { start, end: start + 1 }
  scriptText.report([
    warning('jsx-stray-character', span, `"${mark}" is not valid in the text of a JSX element`, `Write {'${mark}'}.`),
  ])
  scriptText.edit([replace(span, `&#${mark.charCodeAt(0)};`)])
  return true
}

/** oxc refuses `function a() {} { var a }` unless a `var` comes between. Where that is a real error, it stays one. */
function declareAsVariable(scriptText: ScriptText, { text, start }: Finding): boolean {
  const name = REDECLARED.exec(text)?.[1]
  if (!name) return false
  const declaration = ` var ${name};`
  const edits: Edit[] = []
  walk(treeOf(scriptText.code, scriptText.file.loader), {
    FunctionDeclaration({ id, end }) {
      if (id?.start === start && !scriptText.code.startsWith(declaration, end)) edits.push(insert(end, declaration))
    },
  })
  scriptText.edit(edits)
  return edits.length > 0
}
