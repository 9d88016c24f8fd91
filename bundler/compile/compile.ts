import { extname } from 'node:path'
import { compileStyle } from '../css/compile.ts'
import { emptyReport, type Report } from '../host/host.ts'
import { problem } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { Loader } from '../options/types.ts'
import { composeMaps } from '../text/source-map.ts'
import type { Compiled, CompileInput, RecordBody } from './input.ts'
import { compileScript } from './script.ts'
import { compileValue } from './value.ts'

export type { Compiled, CompileInput }

/** Turns loaded contents into a record. The result depends on the arguments alone. */
export async function compile(input: CompileInput, settings: Settings): Promise<Compiled> {
  const problems = emptyReport()
  const { loader, contents, maps } = input
  if (!loader || loader === 'default') {
    const extension = extname(input.key.path)
    const remedy = `Choose one, as in "--loader:${extension}=file", or add a plugin that loads it.`
    problems.errors.push(problem('no-loader', `No loader is set for "${extension}" files: ${input.id}`, null, remedy))
    return { record: undefined, problems }
  }
  const body = await compileBody(input, loader, settings, problems)
  if (!body || problems.errors.length > 0) return { record: undefined, problems }
  const inputMap = maps.length > 0 ? composeMaps(maps.toReversed()) : undefined
  return { record: { loader, sourceBytes: Buffer.byteLength(contents), inputMap, ...body }, problems }
}

async function compileBody(
  input: CompileInput,
  loader: Loader,
  settings: Settings,
  report: Report,
): Promise<RecordBody | undefined> {
  switch (loader) {
    case 'js':
    case 'jsx':
    case 'ts':
    case 'tsx':
      return compileScript(input, loader, settings, report)
    case 'css':
    case 'global-css':
    case 'local-css':
      return compileStyle(input, loader, settings, report)
    default:
      return compileValue(input, loader, settings, report)
  }
}
