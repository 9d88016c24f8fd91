import type { Program } from 'oxc-parser'
import type { Analysis } from '../../analyze/analyze.ts'
import { findUsage } from '../../analyze/walk.ts'
import type { Report } from '../../host/host.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import type { Draft } from '../draft.ts'
import type { CompileInput } from '../input.ts'
import { supports } from '../target.ts'
import { afterDirectives, treeOf, walk } from '../tree.ts'
import { dropEdits, mayDrop } from './drop.ts'
import { globEdits, MAY_GLOB } from './globs.ts'
import { injectedNames, provideGlobals } from './inject.ts'

/**
 * Applies the options that change a script's text. It takes another parse, so a look at the text comes first, and
 * most scripts stop there. Says whether the draft has changed, in which case `define` has been applied too.
 */
export function rewrite(
  draft: Draft,
  { script, definesAddNames }: Analysis,
  input: CompileInput,
  report: Report,
): boolean {
  const { code, settings } = draft
  const { strict, alwaysStrict = strict } = input.compilerOptions
  const addsStrict = alwaysStrict && script.format !== 'esm' && !/^\s*["']use strict["']/.test(code)
  const drops = mayDrop(code, settings)
  const globs = settings.bundle && input.resolveDir !== '' && MAY_GLOB.test(code)
  const injects = [...injectedNames(input.injected).keys()].some(name => code.includes(name.split('.')[0]))
  const hasBigInts = !supports(settings, 'bigint') && /[\da-f]n\b/i.test(code)
  if (!(definesAddNames || addsStrict || drops || globs || injects || hasBigInts)) return false

  draft.edit(script.defineEdits)
  const program = treeOf(draft.code)
  const usage = findUsage(program)
  const top = afterDirectives(program)
  draft.edit([
    ...(addsStrict ? [insert(program.body[0]?.start ?? top, '"use strict";\n')] : []),
    ...provideGlobals(usage, top, input.injected, settings),
    ...(drops ? dropEdits(program, usage, settings) : []),
    ...(globs ? globEdits(usage, draft, input.resolveDir, report) : []),
    ...(hasBigInts ? bigIntEdits(program) : []),
  ])
  return draft.code !== code
}

/** The literal would stop the whole file from parsing, where a call fails only if it runs. */
function bigIntEdits(program: Program): Edit[] {
  const edits: Edit[] = []
  walk(program, {
    Literal(node, { parent }) {
      if (!('bigint' in node)) return
      const isKey = parent && 'key' in parent.node && parent.node.key === node
      edits.push(replace(node, isKey ? `"${node.value}"` : `/* @__PURE__ */ BigInt("${node.value}")`))
    },
  })
  return edits
}
