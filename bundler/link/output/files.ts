import { relative } from 'node:path'
import { problem, type Problems } from '../../messages/message.ts'
import type { Settings } from '../../options/settings.ts'
import { projectPath, withForwardSlashes } from '../../paths.ts'
import { plainFileInfo } from '../../records/bundle.ts'
import type { SourceMap } from '../../text/source-map.ts'
import type { LinkedFile } from '../result.ts'
import { companionUrl, type Finishing } from './complete.ts'
import { infoOf } from './describe.ts'
import { fillHashes, finalPath, type Hashes } from './hash.ts'
import type { Written } from './output.ts'

export interface EmittedFile extends LinkedFile {
  /** Unset for a source map or a list of licenses. */
  readonly output?: Written
}

/** The files to write: each output after its map and its licenses. */
export function emitFiles(
  written: readonly Written[],
  hashes: Hashes,
  finishing: Finishing,
  problems: Problems,
): EmittedFile[] {
  const { settings, namer } = finishing
  const ranks = new Map(
    namer.all.map((file, index) => [file, file.kind === 'asset' ? index - namer.all.length : index]),
  )
  const assetsFirst = written.toSorted((a, b) => Number(ranks.get(a.file)) - Number(ranks.get(b.file)))
  const byPath = new Map<string, EmittedFile>()
  for (const file of assetsFirst.flatMap(output => filesOf(output, hashes, finishing))) {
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
  if (files.length > 1 && !settings.outfile && !settings.outdir) {
    const text = `This build makes ${files.length} files, which cannot all go to standard output`
    problems.errors.push(problem('needs-output-path', text, null, 'Give them a place with "--outdir" or "--outfile".'))
  }
  return files
}

function filesOf(output: Written, hashes: Hashes, { settings, namer }: Finishing): EmittedFile[] {
  const { file, map, legalText, contents } = output
  const path = finalPath(file, hashes)
  const describe = (): ReturnType<LinkedFile['describe']> => infoOf(output, namer.outdir, hashes)
  if (typeof contents !== 'string') return [{ path, contents, output, describe }]
  const companion = (extension: string, bytes: Uint8Array): EmittedFile => ({
    path: path + extension,
    contents: bytes,
    describe: () => plainFileInfo(withForwardSlashes(relative(namer.outdir, path + extension))),
  })
  const files: EmittedFile[] = []
  if (legalText !== undefined) files.push(companion('.LEGAL.txt', Buffer.from(legalText)))
  let comment = ''
  if (map) {
    const json = Buffer.from(printMap(map, settings))
    const isStdout = !settings.outfile && !settings.outdir
    const mode = settings.sourcemap === true ? (isStdout ? 'inline' : 'linked') : settings.sourcemap
    if (mode !== 'inline') files.push(companion('.map', json))
    const url =
      mode === 'linked' ? companionUrl(file, '.map', namer) : `data:application/json;base64,${json.toString('base64')}`
    if (mode !== 'external')
      comment = file.kind === 'style' ? `/*# sourceMappingURL=${url} */\n` : `//# sourceMappingURL=${url}\n`
  }
  const text = file.kind === 'page' ? contents : fillHashes(contents + comment, [file, ...output.references], hashes)
  return [...files, { path, contents: Buffer.from(text), output, describe }]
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
