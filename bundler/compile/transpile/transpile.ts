import { stripVTControlCharacters } from 'node:util'
import type * as Oxc from 'oxc-transform'
import { extend } from '../../extend.ts'
import type { Settings } from '../../options/settings.ts'
import { error } from '../../syntax/finding.ts'
import { treeOf } from '../../syntax/tree.ts'
import { insert } from '../../text/edits.ts'
import { lineStarts } from '../../text/lines.ts'
import type { Draft } from '../draft.ts'
import { mend } from '../mend.ts'
import { namingEdits } from '../rewrite/names.ts'
import { markProperties, type PropertyCounts } from '../rewrite/properties.ts'
import { MAY_LOSE_THIS, plainTagEdits } from '../rewrite/tags.ts'
import { jsxEdits } from './jsx.ts'
import { isTypeScript, languageOptions, loweringTarget, usesRefresh, type TranspileJob } from './options.ts'
import { oneStepOptions, runOxc, type OxcOutput } from './oxc.ts'
import { lowerDecorators, stripTypes, type SwcOutput } from './swc.ts'

const NAMESPACE = /\b(?:namespace|module)\s+([\w$]+)[\w$.]*\s*\{/g

/** Turns the draft into JavaScript for the target. Gives what `mangleProps` needs to know of it. */
export async function transpile(
  draft: Draft,
  job: TranspileJob,
  hasDecorators: boolean,
): Promise<PropertyCounts | undefined> {
  const { settings } = draft
  const manglesProperties = settings.mangleProps !== undefined && settings.linker === 'static'
  const target = loweringTarget(settings)
  const keepsNames = target && settings.keepNames && job.source.includes('class')
  const keepsThis = target && job.source.includes(')`') && MAY_LOSE_THIS.test(job.source)
  if (!(manglesProperties || hasDecorators || keepsNames || keepsThis)) {
    if (needsOxc(job, settings)) await removeLanguage(draft, job, oneStepOptions(job, settings))
    return undefined
  }

  // These steps need JavaScript, but before lowering has taken its classes apart.
  const compilerOptions = { ...job.compilerOptions, ...(hasDecorators && { useDefineForClassFields: true }) }
  await removeLanguage(draft, job, { ...languageOptions({ ...job, compilerOptions }, settings), sourcemap: true })
  if (draft.hasFailed) return undefined
  const properties = manglesProperties ? markProperties(draft) : undefined
  if (keepsNames) draft.edit(namingEdits(treeOf(draft.code)))
  if (keepsThis) draft.edit(plainTagEdits(treeOf(draft.code), draft.code))
  if (hasDecorators) await acceptFromSwc(draft, lowerDecorators(draft.code))
  if (target && !draft.hasFailed)
    accept(draft, job, await runOxc(job.id, draft.code, { lang: 'jsx', jsx: 'preserve', target, sourcemap: true }))
  return properties
}

/** Plain JavaScript for the newest target goes into a bundle as it is written. */
function needsOxc({ id, loader }: TranspileJob, settings: Settings): boolean {
  return loader !== 'js' || !settings.bundle || loweringTarget(settings) !== undefined || usesRefresh(id, settings)
}

async function removeLanguage(draft: Draft, job: TranspileJob, options: Oxc.TransformOptions): Promise<void> {
  if (isTypeScript(job.loader)) keepUnusedImports(draft, job)
  const run = (): Promise<OxcOutput> => {
    const sourcemap = options.sourcemap || Boolean(draft.settings.linker === 'static' && draft.settings.sourcemap)
    return runOxc(job.id, draft.code, extend(options, { sourcemap: sourcemap || draft.maps.length > 0 }))
  }
  let output = await run()
  while (mend(draft, output.errors)) output = await run()
  if (isTypeScript(job.loader) && output.errors.length === 0 && hasHardNamespaces(draft.code, output)) {
    await acceptFromSwc(draft, stripTypes({ ...job, source: draft.code }))
    output = await run()
  }
  accept(draft, job, output)
  if (job.loader.endsWith('x')) draft.edit(jsxEdits(draft.code, job.source, job.compilerOptions, draft.settings))
}

function accept(draft: Draft, { compilerOptions }: TranspileJob, { code, map, errors }: OxcOutput): void {
  if (errors.length > 0) draft.report(errors)
  else draft.advance(code, map ?? { compilerOptions })
}

/** swc rejects with a report that has the cause on its first line, and the line number in its frame. */
async function acceptFromSwc(draft: Draft, running: Promise<SwcOutput>): Promise<void> {
  try {
    const { code, map } = await running
    draft.advance(code, map)
  } catch (failure) {
    const [, cause, line] =
      /^\s*(?:x|×) (.+)[^]*?\[(\d+):\d+\]/m.exec(stripVTControlCharacters(String((failure as Error).message))) ?? []
    if (!cause) throw failure
    const start = lineStarts(draft.code)[Number(line) - 1] ?? 0
    draft.report([error('syntax-error', { start, end: start }, cause)])
  }
}

/** With `importsNotUsedAsValues`, a module runs even if only its types are used. */
function keepUnusedImports(draft: Draft, { loader, compilerOptions }: TranspileJob): void {
  if ((compilerOptions.importsNotUsedAsValues ?? 'remove') === 'remove') return
  draft.edit(
    treeOf(draft.code, loader).body.flatMap(node => {
      const isValueImport =
        node.type === 'ImportDeclaration' && node.importKind !== 'type' && node.specifiers.length > 0
      return isValueImport ? insert(node.start, `import ${draft.code.slice(node.source.start, node.end)};`) : []
    }),
  )
}

/** oxc cannot export a variable from a namespace, or share names between the parts of one. */
function hasHardNamespaces(source: string, { warnings }: OxcOutput): boolean {
  const names = Array.from(source.matchAll(NAMESPACE), match => match[1])
  return (
    names.length > 0 && (new Set(names).size < names.length || warnings.some(text => text.startsWith('Namespaces')))
  )
}
