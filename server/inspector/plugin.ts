import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Plugin } from '../../bundler/index.ts'
import type { Inspected, Inspector } from './inspector.ts'

/** Follows the base. The page is at this path, and what it asks for is below it. */
export const INSPECTOR_PATH = '__devsrv'

export function isForInspector(path: string, base: string): boolean {
  return [base, '/'].some(prefix => `${path}/`.startsWith(`${prefix}${INSPECTOR_PATH}/`))
}

/** It only adds routes. The rest of the inspector is not even imported until one of them is asked for. */
export function inspectorPlugin(base: string, inspected: () => Inspected): Plugin {
  return { name: 'devsrv:inspector', setup: build => build.onServer(app => addRoutes(app, base, inspected())) }
}

function addRoutes(app: FastifyInstance, base: string, inspected: Inspected): void {
  let loading: Promise<Inspector> | undefined
  async function handler(
    request: FastifyRequest<{ Params: { part?: string } }>,
    reply: FastifyReply,
  ): Promise<unknown> {
    loading ??= import('./inspector.ts').then(({ Inspector }) => new Inspector(inspected))
    return (await loading).answer(request.params.part ?? '', request, reply)
  }
  for (const prefix of new Set([base, '/'])) {
    // To the router a single colon starts a parameter.
    const url = decodeURI(prefix).replaceAll(':', '::') + INSPECTOR_PATH
    app.get(url, handler)
    app.route({ method: ['GET', 'POST'], url: `${url}/:part`, handler })
  }
  app.addHook('preClose', async () => (await loading)?.close())
}
