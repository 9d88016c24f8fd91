import { join, relative } from 'node:path'
import type { PluginHost } from '../host/host.ts'
import type { LinkedFile } from '../link/result.ts'
import { problem, type Problems } from '../messages/message.ts'
import { isInside, withForwardSlashes } from '../paths.ts'
import { plainFileInfo, type BundleFile } from '../records/bundle.ts'
import { copyOf, type FileToWrite } from './file-to-write.ts'

/** Adds what plugins have emitted to the linker's files, and lets the `onBundle` hooks change the whole. */
export async function completeBundle(
  linked: readonly LinkedFile[],
  outdir: string,
  host: PluginHost,
  problems: Problems,
): Promise<FileToWrite[]> {
  const taken = new Map<string, unknown>()
  const withEmitted = (files: readonly LinkedFile[]): LinkedFile[] => {
    const byPath = new Map(files.map(file => [file.path, file]))
    for (const [name, emitted] of [...host.additions.files].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if ('from' in emitted || taken.get(name) === emitted) continue
      const path = join(outdir, name)
      const rival = taken.has(name) ? undefined : byPath.get(path)
      taken.set(name, emitted)
      if (!rival) byPath.set(path, { path, contents: emitted, describe: () => plainFileInfo(name) })
      else if (Buffer.compare(rival.contents, emitted) !== 0) reportClash(name, problems)
    }
    return [...byPath.values()]
  }

  let files = withEmitted(linked)
  for (const hook of host.onBundle) {
    const result = await host.call(hook, { files: files.map(file => forHooks(file, outdir)) }, problems)
    if (problems.errors.length > 0) return []
    files = withEmitted(result?.files?.map(file => fromHook(file, outdir)) ?? files)
    const stray = files.find(({ path }) => !isInside(outdir, path))
    if (result?.files && stray) {
      const text = `"onBundle" returned "${relative(outdir, stray.path)}", which is outside the output folder`
      problems.errors.push({ ...problem('plugin-result', text), pluginName: hook.plugin })
    }
  }
  return [...files, ...copies(files, outdir, host, problems)]
}

function copies(files: readonly LinkedFile[], outdir: string, host: PluginHost, problems: Problems): FileToWrite[] {
  const byPath = new Map(files.map(file => [file.path, file]))
  return [...host.additions.files].flatMap(([name, emitted]) => {
    if (!('from' in emitted)) return []
    const copy = copyOf(emitted.from, join(outdir, name))
    const rival = byPath.get(copy.path)
    if (rival && Buffer.compare(rival.contents, copy.contents) !== 0) reportClash(name, problems)
    return rival ? [] : copy
  })
}

function reportClash(name: string, problems: Problems): void {
  const text = `The emitted file "${name}" has the path of another output`
  problems.errors.push(problem('emitted-file', text, null, 'Rename one of them.'))
}

function forHooks({ path, contents, describe }: LinkedFile, outdir: string): BundleFile {
  const info = describe()
  const isText = info.kind === 'script' || info.kind === 'style' || info.kind === 'page'
  const text = isText ? Buffer.from(contents.buffer, contents.byteOffset, contents.length).toString() : contents
  return { ...info, path: withForwardSlashes(relative(outdir, path)), contents: text }
}

function fromHook({ contents, ...info }: Pick<BundleFile, 'path' | 'contents'>, outdir: string): LinkedFile {
  return {
    path: join(outdir, info.path),
    contents: typeof contents === 'string' ? Buffer.from(contents) : contents,
    describe: () => ({ ...plainFileInfo(info.path), ...info }),
  }
}
