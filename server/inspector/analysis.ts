import { basename, resolve } from 'node:path'
import { type Builder, type Metafile, type Plugin, projectPath, writeFiles } from '../../bundler/index.ts'
import { describeGraph } from './graph.ts'
import { HookTimes } from './hook-times.ts'
import { renderPage } from './page.ts'

/** Below the output folder. The dot keeps it from `devsrv preview` and from most static hosts. */
const ANALYSIS_PATH = '.devsrv/analysis.html'

/** `devsrv build --analyze`: after each build that succeeds, writes the inspector with that build's data inside. */
export function analysisPlugin(builderOf: () => Builder): Plugin {
  return {
    name: 'devsrv:analysis',
    setup(build) {
      build.initialOptions.metafile = true
      let times: HookTimes
      let stopTracing: () => void
      build.onStart(() => {
        const { host } = builderOf()
        times = new HookTimes(host.root)
        stopTracing?.()
        stopTracing = host.trace(times.add)
      })
      build.onEnd(async ({ metafile }) => {
        if (!metafile) return undefined
        const { scanner, settings, outdir, logger } = builderOf()
        const { root } = settings
        const bytes = bytesInOutputs(metafile)
        const entryPaths = new Set(settings.entryPoints.map(entry => resolve(root, entry.in)))
        const graph = describeGraph({
          root,
          modules: [...scanner.modules.values()].filter(module => module.record),
          isEntry: ({ importers, key }) => importers.size === 0 || entryPaths.has(key.path),
          bytesOf: module => bytes.get(module.id) ?? 0,
        })
        const page = await renderPage({ project: basename(root), build: { graph, hooks: times.list() } })
        const path = resolve(outdir, ANALYSIS_PATH)
        const errors = writeFiles([{ path, contents: Buffer.from(page) }], root)
        if (errors.length === 0) logger.log('info', `Analysis: ${logger.paint.cyan(projectPath(root, path))}`)
        return { errors }
      })
    },
  }
}

/** A module can be in several outputs, as a CSS module is. */
function bytesInOutputs({ outputs }: Metafile): Map<string, number> {
  const bytes = new Map<string, number>()
  for (const { inputs } of Object.values(outputs)) {
    for (const [id, { bytesInOutput }] of Object.entries(inputs)) bytes.set(id, (bytes.get(id) ?? 0) + bytesInOutput)
  }
  return bytes
}
