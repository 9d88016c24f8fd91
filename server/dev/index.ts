// The dev server is loaded on first use, so that a build script does not pay for it.
import type { FastifyInstance } from 'fastify'
import type { PluginOptions } from './mount.ts'
import type { DevServer, StartOptions } from './server.ts'
import type { ViteConfig } from '../../plugins/vite/project.ts'
import type { ViteDevServer } from './create-server.ts'

export type { DevServer, PluginOptions as FastifyPluginOptions, StartOptions, ViteDevServer }

/** `devsrv start` as a function. It resolves when the port is open, and requests then wait for the first build. */
export async function start(options: StartOptions = {}): Promise<DevServer> {
  const { startServer } = await import('./server.ts')
  return (await startServer(options, 'warning')).server
}

/** The dev server inside your own: `app.register(fastifyPlugin, options)`. */
export async function fastifyPlugin(scope: FastifyInstance, options: PluginOptions): Promise<void> {
  const { mount } = await import('./mount.ts')
  await mount(scope, options)
}

/** Vite's function of this name, for a server of your own that renders pages. It takes Vite's options. */
export async function createServer(options: ViteConfig = {}): Promise<ViteDevServer> {
  return (await import('./create-server.ts')).createViteServer(options)
}
