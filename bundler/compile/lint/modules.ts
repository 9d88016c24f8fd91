import type { Program } from 'oxc-parser'
import { callOf, isAssigned, isCallee, isInTry, memberOf } from '../../analyze/position.ts'
import type { Settings } from '../../options/settings.ts'
import type { Module } from '../../records/module.ts'
import { warning, type Finding } from '../../syntax/finding.ts'
import { namespaceImports } from '../../syntax/tree.ts'
import type { Path, Usage } from '../../syntax/usage.ts'
import { computedImports } from '../rewrite/globs.ts'

export interface Inspected {
  readonly code: string
  readonly program: Program
  readonly usage: Usage
  readonly moduleType: Module['moduleType']
}

/** Mistakes in how a module uses other modules, and what bundling cannot keep. */
export function checkModule(module: Inspected, settings: Settings): Finding[] {
  return [
    ...calledNamespaces(module),
    ...(hasEsmExports(module) && settings.format ? commonJsExports(module) : []),
    ...(settings.bundle ? [...unbundledImports(module), ...directEvals(module)] : []),
    ...(!settings.bundle && settings.format === 'esm' ? unconvertedRequires(module) : []),
  ]
}

/** Unlike the other rules this one also speaks of packages: their own files are what such code is looking for. */
export function checkFileNames({ usage }: Inspected, settings: Settings): Finding[] {
  const uses = settings.bundle ? globalsNamed({ usage }, /^__(dir|file)name$/) : []
  const use = uses.find(
    ({ node, parent }) => !(node.name in settings.define) && parent?.node.type !== 'UnaryExpression',
  )
  if (!use) return []
  const meaning = settings.format === 'cjs' ? 'refers to the output file, not to this one' : 'may not exist'
  const remedy = 'Mark the file or its package as external, or give the name a value with "define".'
  return [warning('bundled-dirname', use.node, `In a bundle, "${use.node.name}" ${meaning}`, remedy)]
}

/** A file that only imports can still export as CommonJS does. */
const hasEsmExports = ({ program, moduleType }: Inspected): boolean =>
  moduleType === 'module' || program.body.some(node => node.type.startsWith('Export'))

const globalsNamed = ({ usage }: Pick<Inspected, 'usage'>, names: RegExp): Usage['globalUses'] =>
  usage.globalUses.filter(use => names.test(use.node.name))

function calledNamespaces({ program, usage }: Inspected): Finding[] {
  const namespaces = namespaceImports(program)
  const isConstructed = ({ node, parent }: Path): boolean =>
    parent?.node.type === 'NewExpression' && parent.node.callee === node
  return usage.topLevelUses
    .filter(use => namespaces.includes(use.node.name) && (isCallee(use) || isConstructed(use)))
    .map(({ node }) => {
      const remedy = `Write "import ${node.name} from" in place of "import * as ${node.name} from".`
      return warning(
        'call-import-namespace',
        node,
        `This throws: "${node.name}" is a namespace, not a function`,
        remedy,
      )
    })
}

function commonJsExports(module: Inspected): Finding[] {
  const isWritten = (path: Path | undefined): boolean =>
    path !== undefined && (isAssigned(path) || isWritten(memberOf(path)?.path))
  return globalsNamed(module, /^(module|exports)$/)
    .filter(use => (use.node.name === 'exports' || memberOf(use)?.name === 'exports') && isWritten(memberOf(use)?.path))
    .slice(0, 1)
    .map(({ node }) => {
      const text = `In an ES module "${node.name}" is only a global, so this exports nothing`
      return warning('commonjs-variable-in-esm', node, text, 'Use "export" alone, or CommonJS alone.')
    })
}

function unbundledImports({ usage, code }: Inspected): Finding[] {
  return computedImports(usage, code)
    .filter(({ parts, path }) => !parts && !isInTry(path) && !/^(catch|then)$/.test(memberOf(path)?.name ?? ''))
    .map(({ keyword, argument }) =>
      warning(
        keyword === 'import' ? 'unsupported-dynamic-import' : 'unsupported-require-call',
        argument,
        `This path is only known at run time, so what "${keyword}" loads is not in the bundle`,
        'Start it with "./" to bundle every file that may match, or put the call in a "try" if this is meant.',
      ),
    )
}

/** CommonJS keeps a scope of its own in a bundle, so `eval` sees there what it saw before. */
function directEvals(module: Inspected): Finding[] {
  const calls =
    module.program.sourceType === 'module'
      ? globalsNamed(module, /^eval$/).filter(use => callOf(use)?.node.optional === false)
      : []
  const text = 'A direct "eval" may not find the variables of a bundled module'
  return calls.map(({ node }) => warning('direct-eval', node, text, 'Write "(0, eval)(…)" if it needs only globals.'))
}

function unconvertedRequires(module: Inspected): Finding[] {
  const text = 'Without "bundle", a "require" cannot be turned into an "import"'
  return globalsNamed(module, /^require$/)
    .filter(use => callOf(use) && !isInTry(use))
    .map(({ node }) => warning('unsupported-require-call', node, text))
}
