import { isIPv6 } from 'node:net'
import { toOutputFile } from '../../bundler/index.ts'
import type { Builder, Outcome, ServeOptions, ServeResult } from '../../bundler/index.ts'
import { serve, type ServedBuild } from '../http/serve.ts'

/** A page asks for its scripts and styles one after another, and they must come from one build. */
const FRESH_MILLISECONDS = 250

/** `context().serve()`: each request is answered from a build that began after it, or only just before. */
export async function serveBuilds(
  builder: Builder,
  options: ServeOptions,
): Promise<ServeResult & { close(): Promise<void> }> {
  const { settings, logger, host } = builder
  const served = new WeakMap<Outcome, ServedBuild>()
  let last: { outcome: Outcome; endedAt: number } | undefined

  function asServed(outcome: Outcome): ServedBuild {
    const { errors, result, files } = outcome
    // With `write: false`, what an `onEnd` hook made of the outputs is what is served.
    const build = served.get(outcome) ?? {
      errors: [...errors],
      outputFiles: result.outputFiles ?? files.map(toOutputFile),
    }
    served.set(outcome, build)
    return build
  }

  async function latest(): Promise<ServedBuild> {
    if (builder.active || !last || performance.now() - last.endedAt > FRESH_MILLISECONDS) {
      const outcome = await builder.run()
      last = { outcome, endedAt: performance.now() }
    }
    return asServed(last.outcome)
  }

  const server = await serve(
    {
      root: settings.root,
      outdir: settings.outdir || settings.outfile ? builder.outdir : undefined,
      publicPath: settings.publicPath,
      logger,
      latest,
      onBuild: listener => builder.listeners.add(outcome => listener(asServed(outcome))),
      setUpServer: async app => logger.report(await host.setUpServer(app)),
    },
    options,
  )
  builder.listeners.add(() => (last = undefined))
  builder.showsSizes = false
  const scheme = options.keyfile ? 'https' : 'http'
  for (const name of server.hosts) {
    const url = `${scheme}://${isIPv6(name) ? `[${name}]` : name}:${server.port}/`
    logger.log('info', `Serving at ${logger.paint.cyan(url)}`)
  }
  return server
}
