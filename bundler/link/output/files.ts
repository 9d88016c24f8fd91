import { problem, type Problems } from '../../messages/message.ts'
import type { Settings } from '../../options/settings.ts'
import { projectPath } from '../../paths.ts'
import type { SourceMap } from '../../text/source-map.ts'
import type { LinkedFile } from '../result.ts'
import { companionUrl } from './finish.ts'
import type { Output } from './output.ts'
import type { Outputs } from './outputs.ts'

export interface EmittedFile extends LinkedFile {
  /** Unset for a source map or a list of licenses. */
  readonly output?: Output
}

/** The files to write: each output after its map and its licenses. */
export function emitFiles(outputs: Outputs, settings: Settings, problems: Problems): EmittedFile[] {
  const assetsFirst = outputs.all.toSorted(
    (a, b) => Number(typeof a.contents === 'string') - Number(typeof b.contents === 'string'),
  )
  const byPath = new Map<string, EmittedFile>()
  for (const file of assetsFirst.flatMap(output => filesOf(output, outputs, settings))) {
    // Some file systems ignore case.
    const other = byPath.get(file.path.toLowerCase())
    if (!other) byPath.set(file.path.toLowerCase(), file)
    else if (file.output && Buffer.compare(other.contents, file.contents) !== 0) {
      const text = `Two different outputs would be written to "${projectPath(settings.root, file.path)}"`
      problems.errors.push(
        problem('output-collision', text, null, 'Add "[dir]" or "[hash]" to the name template, or rename one of them.'),
      )
    }
  }
  const files = [...byPath.values()]
  if (settings.outfile || settings.outdir) return files
  if (files.length > 1) {
    const text = `This build makes ${files.length} files, which cannot all go to standard output`
    problems.errors.push(problem('needs-output-path', text, null, 'Give them a place with "--outdir" or "--outfile".'))
  }
  return files.map(file => ({ ...file, path: '<stdout>' }))
}

function filesOf(output: Output, outputs: Outputs, settings: Settings): EmittedFile[] {
  const { path, map, legalText, contents } = output
  if (typeof contents !== 'string') return [{ path, contents, output }]
  const files: EmittedFile[] = []
  if (legalText !== undefined) files.push({ path: `${path}.LEGAL.txt`, contents: Buffer.from(legalText) })
  let comment = ''
  if (map) {
    const json = Buffer.from(printMap(map, settings))
    const isStdout = !settings.outfile && !settings.outdir
    const mode = settings.sourcemap === true ? (isStdout ? 'inline' : 'linked') : settings.sourcemap
    if (mode !== 'inline') files.push({ path: `${path}.map`, contents: json })
    const url =
      mode === 'linked'
        ? companionUrl(output, '.map', outputs)
        : `data:application/json;base64,${json.toString('base64')}`
    if (mode !== 'external')
      comment = output.language === 'css' ? `/*# sourceMappingURL=${url} */\n` : `//# sourceMappingURL=${url}\n`
  }
  return [...files, { path, contents: Buffer.from(contents + comment), output }]
}

function printMap({ sources, sourcesContent, mappings, names }: SourceMap, settings: Settings): string {
  const content = settings.sourcesContent === false ? undefined : sourcesContent
  const fields = {
    version: 3,
    sources,
    sourceRoot: settings.sourceRoot || undefined,
    sourcesContent: content,
    mappings,
    names,
  }
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `  "${key}": ${JSON.stringify(value)}`,
  )
  return `{\n${lines.join(',\n')}\n}\n`
}
