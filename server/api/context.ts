import { Builder, failure, kinds, option, validateOptions } from '../../bundler/index.ts'
import type { BuildContext, BuildOptions, OptionTable } from '../../bundler/index.ts'
import { SERVE_OPTIONS } from '../http/serve-options.ts'
import { SURROUNDINGS } from './surroundings.ts'

interface Service {
  close(): void | Promise<void>
}

export const WATCH_OPTIONS = {
  delay: option(kinds.integer(), 'Wait this long before a rebuild', {
    flag: 'watch-delay',
    placeholder: 'MS',
    advanced: true,
  }),
}

export async function createContext(options: BuildOptions): Promise<BuildContext> {
  return contextOf(await Builder.create(options, SURROUNDINGS))
}

/** Adds watching and serving, of which the bundler knows nothing, to a builder. Each loads when first asked for. */
export function contextOf(builder: Builder): BuildContext {
  const services = new Map<string, Promise<Service>>()
  let disposal: Promise<void> | undefined
  builder.expectRebuilds()

  function refuseIfDisposed(method: string): void {
    if (disposal) throw new Error(`${method}() cannot be called after dispose()`)
  }

  async function startOnce<Started extends Service>(method: string, start: () => Promise<Started>): Promise<Started> {
    refuseIfDisposed(method)
    if (services.has(method)) throw new Error(`${method}() was already called on this context`)
    const started = start()
    services.set(method, started)
    started.catch(() => services.delete(method))
    return started
  }

  async function dispose(): Promise<void> {
    for (const service of await Promise.allSettled(services.values()))
      if (service.status === 'fulfilled') await service.value.close()
    await builder.dispose()
  }

  return {
    async rebuild() {
      refuseIfDisposed('rebuild')
      return builder.rebuild()
    },
    async watch(options = {}) {
      expectValid(WATCH_OPTIONS, options, 'Watch')
      await startOnce('watch', async () => new (await import('./watch.ts')).BuildWatcher(builder, options.delay))
    },
    async serve(options = {}) {
      expectValid(SERVE_OPTIONS, options, 'Serve')
      const { port, hosts } = await startOnce('serve', async () =>
        (await import('./serve.ts')).serveBuilds(builder, options),
      )
      return { port, hosts }
    },
    cancel: () => builder.cancel(),
    dispose: () => (disposal ??= dispose()),
  }
}

function expectValid(table: OptionTable, options: unknown, what: string): void {
  const errors = validateOptions(table, options)
  if (errors.length > 0) throw failure({ errors }, what)
}
