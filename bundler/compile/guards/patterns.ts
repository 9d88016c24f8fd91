import type { Node } from 'oxc-parser'
import { treeOf, walk, type NodeOf } from '../../syntax/tree.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import { lowers } from '../transpile/oxc.ts'
import { unusedName, type Guard } from './guard.ts'
import type { Settings } from '../../options/settings.ts'
import { warning, type Finding } from '../../syntax/finding.ts'
import type { TranspileJob } from '../transpile/options.ts'

function contains(root: Node, test: (node: Node) => boolean): boolean {
  let isFound = false
  const look = (node: Node): void => void (isFound ||= test(node))
  walk(root, { Identifier: look, PrivateIdentifier: look, ObjectPattern: look })
  return isFound
}

const hasObjectRest = (pattern: Node): boolean =>
  contains(pattern, node => node.type === 'ObjectPattern' && node.properties.at(-1)?.type === 'RestElement')

/** oxc reads a variable again for the rest, after the pattern may have assigned it. */
export const restOfReassigned: Guard = {
  mayApply: ({ source }, settings) =>
    lowers(settings, 'object rest') && /\.\.\.\s*[\w$.]+\s*[}\]\s]+(:[^=\n]*)?=\s*[\w$]+\s*([,;)}]|$)/m.test(source),
  edits(program) {
    const edits: Edit[] = []
    const check = (pattern: Node, value: Node | null): void => {
      if (value?.type !== 'Identifier' || !hasObjectRest(pattern)) return
      if (contains(pattern, node => node.type === 'Identifier' && node.name === value.name))
        edits.push(replace(value, `(0, ${value.name})`))
    }
    walk(program, {
      VariableDeclarator: ({ id, init }) => check(id, init),
      AssignmentExpression: ({ left, right }) => check(left, right),
    })
    return edits
  },
}

/** oxc turns such a `var` into a `let` of the loop's body. */
export const restInLoopVar: Guard = {
  mayApply: ({ source }, settings) =>
    lowers(settings, 'object rest') && /\bfor\s*(await\s*)?\(\s*var\s*[{[]/.test(source),
  edits(program, code) {
    const edits: Edit[] = []
    const name = unusedName(code, '_item')
    const visit = ({ left, body }: NodeOf<'ForInStatement' | 'ForOfStatement'>): void => {
      const pattern = left.type === 'VariableDeclaration' && left.kind === 'var' && left.declarations[0].id
      if (!pattern || !hasObjectRest(pattern)) return
      const declaration = `{ var ${code.slice(pattern.start, pattern.end)} = ${name}; `
      edits.push(replace(pattern, ` ${name} `), insert(body.start, declaration), insert(body.end, ' }'))
    }
    walk(program, { ForInStatement: visit, ForOfStatement: visit })
    return edits
  },
}

/** oxc takes the rest of a nested pattern after all the outer one's other parts, which shows if those run code. */
export function checkNestedRest({ source, loader }: TranspileJob, settings: Settings): Finding[] {
  if (!lowers(settings, 'object rest') || !/\.\.\.\s*[\w$.#]+\s*\}\s*,[^;]{0,500}[\]}]\s*=[^=>]/.test(source)) return []
  const findings: Finding[] = []
  walk(treeOf(source, loader), {
    AssignmentExpression({ left }) {
      walk(left, {
        RestElement(rest, { parent }) {
          if (parent?.node.type !== 'ObjectPattern' || parent.node === left) return
          const target = rest.argument as Node
          const isLaterUse = (node: Node): boolean =>
            node.start > rest.end &&
            (target.type !== 'Identifier' || (node.type === 'Identifier' && node.name === target.name))
          const text = 'For this target, the rest is assigned after the other parts of the outer pattern'
          if (contains(left, isLaterUse))
            findings.push(warning('inexact-lowering', rest, text, 'Give it an assignment of its own.'))
        },
      })
    },
  })
  return findings
}

/** The minifier drops a `case` that cannot match, and with it a declaration that the other cases are in the scope of. */
export const lexicalInCase: Guard = {
  mayApply: ({ source }, { minifySyntax }) =>
    minifySyntax && source.includes('switch') && /\bswitch\s*\(\s*([\d"'`!]|(true|false|null)\b)/.test(source),
  edits(program) {
    const edits: Edit[] = []
    walk(program, {
      SwitchStatement({ discriminant, cases }) {
        const names = cases
          .flatMap(({ consequent }) => consequent.map(node => ({ node, own: consequent })))
          .flatMap(({ node, own }) => {
            const ids =
              node.type === 'VariableDeclaration'
                ? node.declarations.map(({ id }) => id)
                : node.type === 'ClassDeclaration'
                  ? [node.id]
                  : []
            return ids.flatMap(id => (id?.type === 'Identifier' ? { name: id.name, own } : []))
          })
        const isSeenElsewhere = names.some(({ name, own }) =>
          cases.some(
            other =>
              other.consequent !== own && contains(other, node => node.type === 'Identifier' && node.name === name),
          ),
        )
        if (isSeenElsewhere && discriminant.type !== 'CallExpression')
          edits.push(insert(discriminant.start, '[('), insert(discriminant.end, ')].pop()'))
      },
    })
    return edits
  },
}
