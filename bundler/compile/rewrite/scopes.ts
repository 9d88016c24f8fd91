// Some declarations mean two variables at once, or change their meaning between strict and sloppy code. These edits
// spell out what they mean, so that the result can be renamed, minified and put into any format.
import type { Program } from 'oxc-parser'
import { asAssignments, declarationOf } from '../../analyze/hoisting.ts'
import { roleOf } from '../../analyze/position.ts'
import type { Settings } from '../../options/settings.ts'
import type { BlockFunction } from '../../syntax/block-functions.ts'
import { declaredNames, type Scope } from '../../syntax/scopes.ts'
import { afterDirectives, walk, type NodeOf } from '../../syntax/tree.ts'
import type { Usage } from '../../syntax/usage.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'

const minifies = ({ minifyIdentifiers, minifySyntax }: Settings): boolean => minifyIdentifiers || minifySyntax

/** Whether a script's declarations may be renamed, or end up in another kind of code. */
export const changesScopes = (settings: Settings): boolean =>
  settings.linker === 'static' && (settings.bundle || settings.format !== undefined || minifies(settings))

export function scopeEdits(program: Program, usage: Usage, code: string, settings: Settings): Edit[] {
  const isModule = program.sourceType === 'module'
  const endsUpStrict = settings.format ? settings.format === 'esm' : isModule
  return [
    ...caughtVariableEdits(usage),
    ...usage.blockFunctions.flatMap(declared => {
      // Other modules share the top level. The minifier mistakes which variable a contested name means.
      const isShared = !declared.isHoisted && settings.bundle && !declared.scope.variables.parent
      const isRenamed = !endsUpStrict && (declared.isContested || isShared) && (isModule || minifies(settings))
      const name = isRenamed ? `${declared.id.name}$${declared.node.start}` : declared.id.name
      const needsSetter = declared.isHoisted && declared.isContested && (isRenamed || endsUpStrict)
      return [
        ...(isRenamed ? renamingEdits(declared, name, settings) : []),
        ...(needsSetter ? hoistingEdits(declared, name) : []),
      ]
    }),
    ...(usage.hasSloppySyntax ? sloppySyntaxEdits(program, code) : []),
  ]
}

const declareIn = ({ variables }: Scope, declarators: string): Edit =>
  insert(afterDirectives(variables.node as NodeOf<'Program' | 'BlockStatement'>), `var ${declarators};`)

/** `catch (e) { var e = 1 }` declares the function's variable, but assigns to the parameter. */
function caughtVariableEdits({ caughtVariables }: Usage): Edit[] {
  const byDeclaration = new Map(caughtVariables.map(place => [declarationOf(place)?.node, place]))
  return [...byDeclaration.values()].flatMap(place => {
    const declaration = declarationOf(place)
    if (!declaration) return []
    const names = declaredNames(declaration.node).map(({ name }) => name)
    return [declareIn(place.scope, names.join(', ')), ...asAssignments(declaration)]
  })
}

function renamingEdits({ id, node, uses }: BlockFunction, name: string, { keepNames }: Settings): Edit[] {
  return [
    replace(id, name),
    ...uses.map(use => replace(use.node, roleOf(use) === 'shorthand' ? `${id.name}: ${name}` : name)),
    ...(keepNames ? [insert(node.end, ` Object.defineProperty(${name}, "name", { value: "${id.name}" });`)] : []),
  ]
}

/** The block or a `catch` may hide the function's variable, so the assignment goes through a setter beside that. */
function hoistingEdits({ id, node, scope }: BlockFunction, name: string): Edit[] {
  const setter = `set$${id.name}$${node.start}`
  return [
    declareIn(scope, `${id.name}, ${setter} = ${setter} => ${id.name} = ${setter}`),
    insert(node.end, ` ${setter}(${name});`),
  ]
}

function sloppySyntaxEdits(program: Program, code: string): Edit[] {
  const edits: Edit[] = []
  walk(program, {
    FunctionDeclaration({ start, end }, { parent }) {
      if (parent?.node.type === 'LabeledStatement') edits.push(replace({ start: parent.node.start, end: start }, ''))
      if (parent?.node.type === 'IfStatement') edits.push(insert(start, '{ '), insert(end, ' }'))
    },
    ForInStatement({ left, right }) {
      const declarator = left.type === 'VariableDeclaration' ? left.declarations[0] : undefined
      if (!declarator?.init) return
      // `for (var a = b in c)` becomes `for (var a in (a = b, c))`.
      edits.push(
        insert(declarator.start, `${code.slice(declarator.start, declarator.id.end)} in (`),
        replace({ start: declarator.end, end: code.indexOf('in', declarator.end) + 2 }, ','),
        insert(right.end, ')'),
      )
    },
  })
  return edits
}
