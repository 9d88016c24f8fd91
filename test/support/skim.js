import { isDeepStrictEqual } from 'node:util'
import { analyze } from '../../dist/bundler/analyze/analyze.js'
import { resolveSettings } from '../../dist/bundler/index.js'

const settings = resolveSettings({ define: { 'import.meta.env.DEV': 'true', DEBUG: 'false' } }, 'hot')

const comparable = ({ script: { code: _code, defineEdits, ...script }, imports }) => ({
  ...script,
  imports,
  defineEdits: defineEdits.toSorted((a, b) => a.start - b.start),
})

/** Analyses a script from its tokens and from its tree. */
export function compareWithTree(code) {
  let usedTree = false
  const skimmed = analyze(code, { settings, isWellFormed: true, inspect: () => (usedTree = true) })
  if (usedTree) return { verdict: 'doubted' }
  const parsed = analyze(code, { settings })
  if (parsed.findings.some(finding => finding.id === 'syntax-error')) return { verdict: 'invalid' }
  const [found, wanted] = [comparable(skimmed), comparable(parsed)]
  return {
    verdict: isDeepStrictEqual(found, wanted) && parsed.findings.length === 0 ? 'same' : 'different',
    found,
    wanted,
  }
}
