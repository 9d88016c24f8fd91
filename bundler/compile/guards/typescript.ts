// Where oxc does not give TypeScript's older features the meaning that tsc gives them.
import type { Node } from 'oxc-parser'
import { error, type Finding } from '../../syntax/finding.ts'
import { treeOf, walk, type NodeOf } from '../../syntax/tree.ts'
import { replace, type Edit } from '../../text/edits.ts'
import { assignsFields, isTypeScript, type TranspileJob } from '../transpile/options.ts'

const MAY_NEST_SUPER = /[=(,?:&|]\s*super\s*\(|\b(return|else|if\s*\(.*\))\s+super\s*\(/
const MAY_DECORATE_STATIC = /@[^]{0,2000}?\bstatic\b/

/**
 * Where fields are assigned, oxc sets them too early if `super()` is part of an expression, and loses the decorators of a
 * static one. It does neither when it lowers fields.
 */
export function needsLoweredFields(job: TranspileJob): boolean {
  const { source, loader, compilerOptions } = job
  if (!assignsFields(job)) return false
  if (source.includes('super') && MAY_NEST_SUPER.test(source)) return true
  if (!compilerOptions.experimentalDecorators || !MAY_DECORATE_STATIC.test(source)) return false
  let isFound = false
  walk(treeOf(source, loader), {
    PropertyDefinition: node => void (isFound ||= node.static && node.value !== null && node.decorators.length > 0),
  })
  return isFound
}

export const mayDecorateStatics = ({ source, loader, compilerOptions }: TranspileJob): boolean =>
  isTypeScript(loader) && compilerOptions.experimentalDecorators === true && MAY_DECORATE_STATIC.test(source)

/** tsc decorates the members of instances before the static ones. These are edits of what oxc has written. */
export function decoratorOrderEdits(code: string): Edit[] {
  const edits: Edit[] = []
  const visit = ({ body }: NodeOf<'Program' | 'BlockStatement' | 'StaticBlock'>): void => {
    let run: { node: Node; isStatic: boolean }[] = []
    for (const node of [...body, undefined]) {
      const target = node && decoratedBy(node)
      if (node && target) {
        run.push({ node, isStatic: target.type !== 'MemberExpression' })
        continue
      }
      const sorted = run.toSorted((a, b) => Number(a.isStatic) - Number(b.isStatic))
      for (const [at, { node: moved }] of sorted.entries())
        if (moved !== run[at].node) edits.push(replace(run[at].node, code.slice(moved.start, moved.end)))
      run = []
    }
  }
  walk(treeOf(code), { Program: visit, BlockStatement: visit, StaticBlock: visit })
  return edits
}

function decoratedBy(node: Node): Node | undefined {
  const call = node.type === 'ExpressionStatement' && node.expression.type === 'CallExpression' && node.expression
  return call && call.callee.type === 'Identifier' && /^_decorate\d*$/.test(call.callee.name)
    ? call.arguments[1]
    : undefined
}

/** `export =` becomes an assignment to `module.exports`, which a variable of that name would take for itself. */
export function checkExportAssignment({ source, loader }: TranspileJob): Finding[] {
  if (
    !isTypeScript(loader) ||
    !/\bexport\s*=[^=]/.test(source) ||
    !/\b(let|const|var|function|class)\s+module\b/.test(source)
  )
    return []
  const { body } = treeOf(source, loader)
  const own = body
    .flatMap((node): (Node | null)[] => {
      if ('declare' in node && node.declare) return []
      return node.type === 'VariableDeclaration' ? node.declarations.map(({ id }) => id) : 'id' in node ? [node.id] : []
    })
    .find(id => id?.type === 'Identifier' && id.name === 'module')
  const text = 'A file with "export =" cannot have a variable named "module"'
  return own && body.some(node => node.type === 'TSExportAssignment')
    ? [error('syntax-error', own, text, 'Rename it.')]
    : []
}
