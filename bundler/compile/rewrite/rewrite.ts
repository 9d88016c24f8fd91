import type { Program } from 'oxc-parser'
import type { Analysis } from '../../analyze/analyze.ts'
import { supports } from '../../options/target.ts'
import type { Report } from '../../records/report.ts'
import { afterDirectives, treeOf, walk } from '../../syntax/tree.ts'
import { findUsage, type Usage } from '../../syntax/usage.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import type { ScriptText } from '../script-text.ts'
import type { CompileInput } from '../input.ts'
import { dropEdits, mayDrop } from './drop.ts'
import { globEdits, MAY_GLOB } from './globs.ts'
import { injectedNames, provideGlobals } from './inject.ts'
import { metaEnvEdits } from './meta-env.ts'
import { changesScopes, scopeEdits } from './scopes.ts'

const SAYS_STRICT = /^(?:\s|#!.*\n|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*["']use strict["']/

/**
 * Applies the options that change a script's text. It takes another parse, so a look at the text comes first, and
 * most scripts stop there. Says whether the script has changed, in which case `define` has been applied too.
 */
export function rewrite(
  scriptText: ScriptText,
  { script, definesAddNames, hasLooseScopes }: Analysis,
  input: CompileInput,
  report: Report,
): boolean {
  const { code, settings } = scriptText
  const { strict, alwaysStrict = strict } = input.compilerOptions
  const isSloppy = script.format !== 'esm' && !SAYS_STRICT.test(code)
  const addsStrict = alwaysStrict && isSloppy
  const drops = mayDrop(code, settings)
  const globs = settings.bundle && input.resolveDir !== '' && MAY_GLOB.test(code)
  const injects = [...injectedNames(input.injected).keys()].some(name => code.includes(name.split('.')[0]))
  const hasBigInts = !supports(settings, 'bigint') && /[\da-f]n\b/i.test(code)
  const fixesScopes = hasLooseScopes && changesScopes(settings)
  const metaEdits = metaEnvEdits(code, script.importMetas, settings)
  if (!(
    definesAddNames ||
    metaEdits.length > 0 ||
    fixesScopes ||
    addsStrict ||
    drops ||
    globs ||
    injects ||
    hasBigInts
  ))
    return false

  scriptText.edit([...script.defineEdits, ...metaEdits])
  const program = treeOf(scriptText.code)
  const usage = findUsage(program)
  const top = afterDirectives(program)
  scriptText.edit([
    ...(addsStrict ? [insert(program.body[0]?.start ?? top, '"use strict";\n')] : []),
    ...provideGlobals(usage, top, input.injected, settings),
    ...(fixesScopes ? scopeEdits(program, usage, scriptText.code, settings) : []),
    ...(drops ? dropEdits(program, usage, settings) : []),
    ...(globs ? globEdits(usage, scriptText, input.resolveDir, report) : []),
    ...(hasBigInts ? bigIntEdits(program, usage) : []),
  ])
  return scriptText.code !== code
}

/** The literal would stop the whole file from parsing, where a call fails only if it runs. */
function bigIntEdits(program: Program, { declarations, innerNames }: Usage): Edit[] {
  const callee = declarations.has('BigInt') || innerNames.has('BigInt') ? 'globalThis.BigInt' : 'BigInt'
  const edits: Edit[] = []
  walk(program, {
    Literal(node, { parent }) {
      if (!('bigint' in node)) return
      const isKey = parent && 'key' in parent.node && parent.node.key === node
      edits.push(replace(node, isKey ? `"${node.value}"` : `/* @__PURE__ */ ${callee}("${node.value}")`))
    },
  })
  return edits
}
