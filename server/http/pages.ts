import type { IncomingMessage } from 'node:http'
import { posix } from 'node:path'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { answerTheRest, encodePath, isNavigation, pathOf, searchOf, sendStatus } from './exchange.ts'
import { type Found, decodePath, isSecretPath } from './files.ts'
import { type Contents, type EarlyPage, sendContents, sendEarlyPage, sendFile } from './send.ts'

export type Resource = Found | ({ readonly kind: 'output' } & Contents) | ({ readonly kind: 'early-page' } & EarlyPage)

/** An app as `start` and `preview` serve it. */
export interface Pages {
  /** With a slash at both ends. */
  readonly base: string
  /** The page for unknown routes. `true` is the nearest `index.html` above the route. */
  readonly fallback: string | boolean
  /** Takes a decoded path below the base, with no leading slash. */
  find(path: string, request: IncomingMessage): Promise<Resource | undefined> | Resource | undefined
  /** Offered each request that nothing here answers. Returns whether it takes it. */
  passOn(request: FastifyRequest, reply: FastifyReply): boolean
}

export function servePages(app: FastifyInstance, pages: Pages): void {
  async function answer(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const isRead = request.method === 'GET' || request.method === 'HEAD'
    const answered = isRead && (await answerRead(pages, request.raw, reply))
    if (answered || pages.passOn(request, reply)) return reply
    const isOutside = !decodePath(pathOf(request.raw))?.startsWith(decodeURI(pages.base))
    return sendStatus(reply, 404, isOutside ? `The app is served under ${pages.base}` : undefined)
  }
  answerTheRest(app, answer)
}

async function answerRead(pages: Pages, request: IncomingMessage, reply: FastifyReply): Promise<boolean> {
  const answer = await choose(pages, request)
  if (answer === undefined) return false
  if (typeof answer === 'number') sendStatus(reply, answer)
  else if (typeof answer === 'string') reply.redirect(encodePath(answer) + searchOf(request))
  else if (answer.kind === 'output') sendContents(reply, answer)
  else if (answer.kind === 'early-page') await sendEarlyPage(reply, answer)
  else if (answer.kind === 'file') await sendFile(reply, answer.path)
  else sendStatus(reply, 403)
  return true
}

/** A resource, a status, or a path to redirect to. */
async function choose(pages: Pages, request: IncomingMessage): Promise<Resource | number | string | undefined> {
  const base = decodeURI(pages.base)
  const full = decodePath(pathOf(request))
  if (full === undefined) return 400
  if (!full.startsWith(base)) return full === '/' || `${full}/` === base ? base : undefined
  const path = full.slice(base.length)
  const isFolder = full.endsWith('/')

  async function first(candidates: Iterable<string>): Promise<Resource | undefined> {
    for (const candidate of candidates) {
      const resource = await pages.find(candidate, request)
      if (resource && resource.kind !== 'folder') return resource
    }
    return undefined
  }

  const exact = await first([isFolder ? `${path}index.html` : path])
  if (exact) return exact
  if (isSecretPath(path)) return 403
  if (path !== '' && !isNavigation(request)) return undefined
  if (!isFolder) {
    const page = await first([`${path}.html`])
    if (page) return page
    if (await first([`${path}/index.html`])) return `${full}/`
  }
  if (pages.fallback === false) return undefined
  return first(pages.fallback === true ? indexPagesAbove(path) : [pages.fallback])
}

function* indexPagesAbove(path: string): Generator<string> {
  // Pages are not nested deeper, and a long URL must not cost a look-up for each slash.
  let folder = posix.dirname(path).split('/', 16).join('/')
  for (; folder !== '.'; folder = posix.dirname(folder)) yield `${folder}/index.html`
  yield 'index.html'
}
