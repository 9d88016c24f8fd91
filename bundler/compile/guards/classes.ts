import type { Class, Node } from 'oxc-parser'
import { isAssigned, isCallee } from '../../analyze/position.ts'
import type { Path } from '../../syntax/path.ts'
import { walk } from '../../syntax/tree.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import { assignsFields } from '../transpile/options.ts'
import { lowers } from '../transpile/oxc.ts'
import { safely, unusedName, type Guard } from './guard.ts'

const MAY_COMPUTE_A_FIELD =
  /(^|[;{}]|\b(?:static|declare|readonly|public|private|protected))\s*\[[^\]\n]*[(=+`][^\n]*\]\s*([=;:}?!]|$)/m

const isInert = (node: Node): boolean =>
  node.type === 'Identifier' ||
  node.type === 'Literal' ||
  (node.type === 'MemberExpression' && !node.computed && isInert(node.object))

function eachClass(root: Node, visit: (node: Class, path: Path) => void): void {
  walk(root, { ClassDeclaration: visit, ClassExpression: visit })
}

/** oxc evaluates the keys of fields before `extends`, and not at all for a field that it removes. */
export const computedKeys: Guard = {
  mayApply: (job, settings) =>
    job.source.includes('class') &&
    (assignsFields(job) || lowers(settings, 'class fields')) &&
    MAY_COMPUTE_A_FIELD.test(job.source),
  edits(program, code) {
    const edits: Edit[] = []
    const stem = unusedName(code, '_key')
    let count = 0
    eachClass(program, (node, { parent }) => {
      const members = node.body.body.flatMap(member => ('computed' in member && member.computed ? member : []))
      const declared = members.filter(member => 'declare' in member && member.declare && !isInert(member.key))
      if (declared.length > 0) return void edits.push(...declared.map(member => replace(member, ';')))
      if (!members.some(({ type, key }) => type === 'PropertyDefinition' && !isInert(key))) return
      const parts = [node.superClass ?? [], ...members.map(({ key }) => key)]
        .flat()
        .filter(part => part.type !== 'Literal')
      const values = parts.map(({ start, end }) => `(${code.slice(start, end)})`)
      // Outside the class, its private names mean nothing.
      if (
        values.some(value => value.includes('#')) ||
        edits.some(({ start, end }) => start <= node.start && node.end <= end)
      )
        return
      const names = parts.map(() => stem + count++)
      if (node.type === 'ClassExpression')
        edits.push(insert(node.start, `(((${names.join(', ')}) => `), insert(node.end, `)(${values.join(', ')}))`))
      else {
        const start = Math.min(
          node.start,
          parent?.node.type.startsWith('Export') ? parent.node.start : Infinity,
          ...node.decorators.map(each => each.start),
        )
        edits.push(insert(start, `const ${names.map((name, at) => `${name} = ${values[at]}`).join(', ')}; `))
      }
      edits.push(...parts.map((part, at) => replace(part, names[at])))
    })
    return edits
  },
}

/** oxc reads the variable a second time for `this`, after the getter may have changed it. */
export const privateGetterCalls: Guard = {
  mayApply: ({ source }, settings) => /\bget\s+#/.test(source) && lowers(settings, 'private members'),
  edits(program) {
    const edits: Edit[] = []
    walk(program, {
      MemberExpression({ object, property }, path) {
        if (property.type === 'PrivateIdentifier' && object.type === 'Identifier' && isCallee(path))
          edits.push(replace(object, safely(path, `(0, ${object.name})`)))
      },
    })
    return edits
  },
}

/** oxc leaves a private member as it is after the `...` of an object pattern. */
export const privateRestTargets: Guard = {
  mayApply: ({ source }, settings) => /\.\.\.[^,;\n]*\.#/.test(source) && lowers(settings, 'private members'),
  edits(program, code) {
    const edits: Edit[] = []
    walk(program, {
      RestElement({ argument }) {
        const target = argument as Node
        if (target.type !== 'MemberExpression' || target.property.type !== 'PrivateIdentifier') return
        const holder = `((o) => ({ set _(v) { o.#${target.property.name} = v } }))`
        edits.push(replace(target, `${holder}((${code.slice(target.object.start, target.object.end)}))._`))
      },
    })
    return edits
  },
}

/** Inside a class its name is a constant, which it no longer is once lowering has moved a field's value out. */
export const ownNameAssignments: Guard = {
  mayApply: ({ source }, settings) =>
    lowers(settings, 'class fields') &&
    source.includes('static') &&
    /\bclass\s+([\w$]+)\b[^]{0,5000}?[^.\w$]\1\s*=[^=>]/.test(source),
  edits(program) {
    const edits: Edit[] = []
    const throwing = '(() => { throw new TypeError("Assignment to constant variable.") })()'
    eachClass(program, ({ id, body }) => {
      const assignments: Path[] = []
      let mayBeShadowed = false
      walk(body, {
        Identifier({ name }, path) {
          const holder = path.parent?.node
          if (name !== id?.name || !holder) return
          if (holder.type === 'AssignmentExpression' && holder.left === path.node) assignments.push(path)
          else mayBeShadowed ||= isAssigned(path) || declares(holder, path.node)
        },
      })
      for (const path of mayBeShadowed ? [] : assignments)
        edits.push(replace(path.node, safely(path, `({ set _(v) { ${throwing} } })._`)))
    })
    return edits
  },
}

const declares = (holder: Node, name: Node): boolean =>
  ('id' in holder && holder.id === name) ||
  ('param' in holder && holder.param === name) ||
  ('params' in holder && (holder.params as Node[]).includes(name))
