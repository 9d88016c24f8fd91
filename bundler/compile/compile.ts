import { extname } from 'node:path'
import { problem, type Message } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { Loader } from '../options/types.ts'
import { isInPackage } from '../paths.ts'
import { emptyReport, type Report } from '../records/report.ts'
import { decodeText } from '../text/decode.ts'
import { composeMaps, type SourceMap } from '../text/source-map.ts'
import { compileValue } from './data/value.ts'
import { ScriptText } from './script-text.ts'
import { readInputMap } from './input-map.ts'
import type { Compiled, CompileInput, RecordBody, Transpiled } from './input.ts'
import { checkNesting, checkSize, mayNestTooDeeply, nestsTooDeeply } from './limits.ts'
import { inAuthorsText } from './locate.ts'
import { analyzeScript, transpileScript } from './script.ts'
import { compileStyle } from './style.ts'
import type { ScriptLoader } from '../syntax/parse.ts'

/**
 * Turns loaded contents into a record. It calls no plugin: the result depends on the arguments, and on what it says to
 * watch. For a script that has paused, call it again with what the hooks made of that.
 */
export async function compile(input: CompileInput, settings: Settings, resumed?: Transpiled): Promise<Compiled> {
  const problems = emptyReport()
  const { loader = 'default' } = input
  const sourceBytes = Buffer.byteLength(input.contents)
  const refusal = checkAttributes(input) ?? checkLoader(input, loader) ?? checkSize(input.id, sourceBytes, loader)
  if (refusal) problems.errors.push(refusal)
  const body = refusal ? undefined : await compileBody(input, loader, settings, problems, resumed)
  if (input.maps.length > 0) traceMessages(problems, input)
  if (!body || problems.errors.length > 0) return { record: undefined, problems }
  if (!('script' in body)) return { record: undefined, paused: body, problems }
  const inputMap = earlierMap(input, loader, body, settings, problems)
  return { record: { loader, sourceBytes, inputMap, ...body }, problems }
}

/** Moves what was found in the plugins' output to where the author wrote it. */
function traceMessages({ errors, warnings }: Report, { id, maps }: CompileInput): void {
  const found = [...errors, ...warnings].flatMap(message => [message, ...message.notes])
  const map = found.length > 0 ? composeMaps(maps.toReversed()) : undefined
  for (const each of found) if (each.location?.file === id) each.location = inAuthorsText(each.location, map)
}

function checkLoader({ id, key }: CompileInput, loader: Loader): Message | undefined {
  if (loader !== 'default') return undefined
  const extension = extname(key.path)
  const remedy = `Choose one, as in "--loader:${extension}=file", or add a plugin that loads it.`
  return problem('no-loader', `No loader is set for "${extension}" files: ${id}`, null, remedy)
}

/** A plugin that loads a file may give its attributes any meaning. */
function checkAttributes({ key, isFromDisk, loader }: CompileInput): Message | undefined {
  const known = /^type: "(json|bytes|text)"$/
  const attribute = Object.entries(key.with)
    .map(([name, value]) => `${name}: "${value}"`)
    .find(text => !known.test(text))
  if (!attribute || !isFromDisk || loader === 'copy') return undefined
  const remedy = 'The types are "json", "text" and "bytes". Any other attribute needs a plugin.'
  return problem('unsupported-attribute', `Nothing loads an import with { ${attribute} }`, null, remedy)
}

export const isScript = (loader: Loader | undefined): loader is ScriptLoader => /^[jt]sx?$/.test(loader ?? '')

async function compileBody(
  input: CompileInput,
  loader: Loader,
  settings: Settings,
  report: Report,
  resumed: Transpiled | undefined,
): Promise<RecordBody | Transpiled | undefined> {
  if (loader === 'css' || loader === 'global-css' || loader === 'local-css') {
    return compileStyle(input, loader, settings, report)
  }
  if (!isScript(loader) && loader !== 'json') return compileValue(input, loader, settings, report)

  const file = { name: input.id, text: decodeText(input.contents) }
  const refusal = !resumed && mayNestTooDeeply(file.text) && (await checkNesting(file, loader))
  if (refusal) return void report.errors.push(refusal)
  try {
    if (loader === 'json') return compileValue({ ...input, contents: file.text }, loader, settings, report)
    const newText = (): ScriptText => new ScriptText({ id: input.id, loader, source: file.text }, settings, report)
    const transpiled = resumed ?? (await transpileScript(newText(), input))
    if (!transpiled || (!resumed && input.pausesAt.some(pattern => transpiled.code.search(pattern) >= 0)))
      return transpiled
    return analyzeScript(newText(), transpiled, input, report)
  } catch (error) {
    // JSX and lowering add levels, so code within the limit can still be too deep for the JavaScript stack.
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error
    return void report.errors.push(nestsTooDeeply(file, 0))
  }
}

function earlierMap(
  { id, maps, resolveDir }: CompileInput,
  loader: Loader,
  { source, style }: RecordBody,
  settings: Settings,
  report: Report,
): SourceMap | undefined {
  if (maps.length > 0) return composeMaps(maps.toReversed())
  // Under `start`, the large maps of packages are left to `inputMapOf`, for when a browser asks.
  const isWanted = settings.linker === 'hot' ? !isInPackage(id) : settings.sourcemap
  return isWanted && (isScript(loader) || style) ? readInputMap({ id, source, folder: resolveDir }, report) : undefined
}
