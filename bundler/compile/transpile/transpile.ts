import { stripVTControlCharacters } from 'node:util'
import type * as Oxc from 'oxc-transform'
import { extend } from '../../extend.ts'
import type { Settings } from '../../options/settings.ts'
import { error } from '../../syntax/finding.ts'
import { treeOf } from '../../syntax/tree.ts'
import { insert } from '../../text/edits.ts'
import { lineStarts } from '../../text/lines.ts'
import type { ScriptText } from '../script-text.ts'
import { applyGuards } from '../guards/guards.ts'
import { decoratorOrderEdits, mayDecorateStatics, needsLoweredFields } from '../guards/typescript.ts'
import { mend } from '../mend.ts'
import { namingEdits } from '../rewrite/names.ts'
import { markProperties, type PropertyCounts } from '../rewrite/properties.ts'
import { jsxEdits } from './jsx.ts'
import { isTypeScript, languageOptions, loweringTarget, usesRefresh, type TranspileJob } from './options.ts'
import { lowers, oneStepOptions, runOxc, type OxcOutput } from './oxc.ts'
import { lowerDecorators, stripTypes, type SwcOutput } from './swc.ts'

const NAMESPACE = /\b(?:namespace|module)\s+([\w$]+)[\w$.]*\s*\{/g

/** Turns the script into JavaScript for the target. Gives what `mangleProps` needs to know of it. */
export async function transpile(
  scriptText: ScriptText,
  job: TranspileJob,
  hasDecorators: boolean,
): Promise<PropertyCounts | undefined> {
  const { settings } = scriptText
  const manglesProperties = settings.mangleProps !== undefined && settings.linker === 'static'
  const target = loweringTarget(settings)
  const keepsNames = target && settings.keepNames && job.source.includes('class')
  applyGuards(scriptText, job)
  if (!(manglesProperties || hasDecorators || keepsNames)) {
    if (needsOxc(job, settings)) await removeLanguage(scriptText, job, oneStepOptions(job, settings))
    return undefined
  }

  // These steps need JavaScript, but before lowering has taken its classes apart.
  const compilerOptions = { ...job.compilerOptions, ...(hasDecorators && { useDefineForClassFields: true }) }
  await removeLanguage(scriptText, job, { ...languageOptions({ ...job, compilerOptions }, settings), sourcemap: true })
  if (scriptText.hasFailed) return undefined
  const properties = manglesProperties ? markProperties(scriptText) : undefined
  if (keepsNames) scriptText.edit(namingEdits(treeOf(scriptText.code)))
  if (hasDecorators) await acceptFromSwc(scriptText, lowerDecorators(scriptText.code))
  if (target && !scriptText.hasFailed)
    accept(
      scriptText,
      job,
      await runOxc(job.id, scriptText.code, { lang: 'jsx', jsx: 'preserve', target, sourcemap: true }),
    )
  return properties
}

/** Plain JavaScript for the newest target goes into a bundle as it is written. */
function needsOxc({ id, loader }: TranspileJob, settings: Settings): boolean {
  return loader !== 'js' || !settings.bundle || loweringTarget(settings) !== undefined || usesRefresh(id, settings)
}

async function removeLanguage(scriptText: ScriptText, job: TranspileJob, given: Oxc.TransformOptions): Promise<void> {
  const lowersFields = needsLoweredFields(job) && !(given.target && lowers(scriptText.settings, 'class fields'))
  const options = lowersFields ? { ...given, target: 'es2021', sourcemap: true } : given
  if (isTypeScript(job.loader)) keepUnusedImports(scriptText, job)
  const run = (): Promise<OxcOutput> => {
    const sourcemap =
      options.sourcemap || Boolean(scriptText.settings.linker === 'static' && scriptText.settings.sourcemap)
    return runOxc(job.id, scriptText.code, extend(options, { sourcemap: sourcemap || scriptText.maps.length > 0 }))
  }
  let output = await run()
  while (mend(scriptText, output.errors)) output = await run()
  if (isTypeScript(job.loader) && output.errors.length === 0 && hasHardNamespaces(scriptText.code, output)) {
    await acceptFromSwc(scriptText, stripTypes({ ...job, source: scriptText.code }))
    output = await run()
  }
  accept(scriptText, job, output)
  if (!scriptText.hasFailed && mayDecorateStatics(job)) scriptText.edit(decoratorOrderEdits(scriptText.code))
  if (job.loader.endsWith('x'))
    scriptText.edit(jsxEdits(scriptText.code, job.source, job.compilerOptions, scriptText.settings))
}

function accept(scriptText: ScriptText, { compilerOptions }: TranspileJob, { code, map, errors }: OxcOutput): void {
  if (errors.length > 0) scriptText.report(errors)
  else scriptText.advance(code, map ?? { compilerOptions })
}

/** swc rejects with a report that has the cause on its first line, and the line number in its frame. */
async function acceptFromSwc(scriptText: ScriptText, running: Promise<SwcOutput>): Promise<void> {
  try {
    const { code, map } = await running
    scriptText.advance(code, map)
  } catch (failure) {
    const [, cause, line] =
      /^\s*(?:x|×) (.+)[^]*?\[(\d+):\d+\]/m.exec(stripVTControlCharacters(String((failure as Error).message))) ?? []
    if (!cause) throw failure
    const start = lineStarts(scriptText.code)[Number(line) - 1] ?? 0
    scriptText.report([error('syntax-error', { start, end: start }, cause)])
  }
}

/** With `importsNotUsedAsValues`, a module runs even if only its types are used. */
function keepUnusedImports(scriptText: ScriptText, { loader, compilerOptions }: TranspileJob): void {
  if ((compilerOptions.importsNotUsedAsValues ?? 'remove') === 'remove') return
  scriptText.edit(
    treeOf(scriptText.code, loader).body.flatMap(node => {
      const isValueImport =
        node.type === 'ImportDeclaration' && node.importKind !== 'type' && node.specifiers.length > 0
      return isValueImport ? insert(node.start, `import ${scriptText.code.slice(node.source.start, node.end)};`) : []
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
