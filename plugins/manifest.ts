import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { problem, projectPath, type Metafile, type Plugin } from '../bundler/public.ts'

export interface ManifestOptions {
  readonly root: string
  readonly outdir: string
  /** Below `outdir`. */
  readonly name: string
}

/** The shape of Vite's manifest, which backends' helpers already read. */
interface ManifestEntry {
  file: string
  src?: string
  isEntry?: true
  isDynamicEntry?: true
  /** Keys of the manifest. */
  imports?: string[]
  dynamicImports?: string[]
  /** Paths below the output folder, like `file`. */
  css?: string[]
  assets?: string[]
}

/** Writes which outputs each source became, for a backend that renders the pages itself. */
export function manifest({ root, outdir, name }: ManifestOptions): Plugin {
  return {
    name: 'devsrv:manifest',
    setup(build) {
      build.initialOptions.metafile = true
      build.onEnd(({ metafile }) => {
        if (!metafile) return undefined
        const path = resolve(outdir, name)
        const taken = [...Object.keys(metafile.inputs), ...Object.keys(metafile.outputs)]
        if (taken.some(other => resolve(root, other) === path)) {
          const text = `The manifest "${name}" has the path of another file of the build`
          return { errors: [problem('overwrites-input', text, null, 'Give "manifest" another name.')] }
        }
        const entries = describeOutputs(metafile, output => projectPath(outdir, resolve(root, output)))
        // A backend may read it at any moment, so it is never half written.
        mkdirSync(dirname(path), { recursive: true })
        writeFileSync(`${path}.${process.pid}`, `${JSON.stringify(entries, null, 2)}\n`)
        renameSync(`${path}.${process.pid}`, path)
        return undefined
      })
    },
  }
}

function describeOutputs({ outputs }: Metafile, fileOf: (output: string) => string): Record<string, ManifestEntry> {
  const all = Object.values(outputs)
  const lazy = new Set(
    all.flatMap(({ imports }) => imports.filter(({ kind }) => kind === 'dynamic-import').map(({ path }) => path)),
  )
  const styleBundles = new Set(all.map(({ cssBundle }) => cssBundle))
  const sourceOf = (output: string): string | undefined => {
    const { entryPoint, inputs } = outputs[output]
    return entryPoint ?? (/\.([cm]?js|css)$/.test(output) ? undefined : Object.keys(inputs)[0]?.replace(/\?.*/, ''))
  }
  const keyOf = (output: string): string => sourceOf(output) ?? `_${fileOf(output).split('/').at(-1)}`

  const described = Object.entries(outputs).filter(([output]) => !output.endsWith('.map') && !styleBundles.has(output))
  return Object.fromEntries(
    described.map(([output, { entryPoint, imports, cssBundle }]): [string, ManifestEntry] => {
      const listOf = (kind: string, name: (path: string) => string): string[] | undefined => {
        const paths = imports
          .filter(record => record.kind === kind && record.path in outputs)
          .map(({ path }) => name(path))
        return paths.length > 0 ? [...new Set(paths)] : undefined
      }
      const entry: ManifestEntry = {
        file: fileOf(output),
        src: sourceOf(output),
        ...(entryPoint && (lazy.has(output) ? { isDynamicEntry: true } : { isEntry: true })),
        imports: listOf('import-statement', keyOf),
        dynamicImports: listOf('dynamic-import', keyOf),
        css: cssBundle ? [fileOf(cssBundle)] : undefined,
        assets: listOf('file-loader', fileOf),
      }
      return [keyOf(output), entry]
    }),
  )
}
