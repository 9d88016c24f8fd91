import { isUtf8 } from 'node:buffer'
import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import type { IncomingMessage } from 'node:http'
import { basename, dirname, extname } from 'node:path'
import type { FastifyReply } from 'fastify'
import type Mime from 'mime'
import { lazyLibrary } from '../../bundler/index.ts'
import { type Handler, createFastify, handlerOf, rawResponseOf, sendStatus } from './exchange.ts'

export interface Contents {
  readonly contents: string | Uint8Array
  readonly extension: string
  /** Its URL carries its hash. */
  readonly immutable?: boolean
}

/** A page that is still being built. */
export interface EarlyPage {
  /** Preloads, which it can do without. */
  readonly prelude: AsyncIterable<string>
  page(): Promise<string | Uint8Array>
}

const MAX_SNIFFED_BYTES = 1 << 20
const mime = lazyLibrary<{ default: typeof Mime }>('mime')

function mediaType(extension: string): string {
  const type = mime().default.getType(extension) ?? 'application/octet-stream'
  return /^text\/|^application\/json$/.test(type) ? `${type}; charset=utf-8` : type
}

/** Sends an output from memory, with what a file would get: an ETag, HEAD and ranges. */
export function sendContents(reply: FastifyReply, { contents, extension, immutable }: Contents): FastifyReply {
  const { headers } = reply.request
  const bytes =
    typeof contents === 'string'
      ? Buffer.from(contents)
      : Buffer.from(contents.buffer, contents.byteOffset, contents.byteLength)
  reply.header('content-type', mediaType(extension)).header('accept-ranges', 'bytes')
  cacheFor(reply, immutable ? 'max-age=31536000, immutable' : 'no-cache')
  if (!immutable) {
    const etag = `"${createHash('sha1').update(bytes).digest('base64url')}"`
    reply.header('etag', etag)
    if (headers['if-none-match']?.includes(etag)) return reply.code(304).send()
    if (headers['if-range'] && headers['if-range'] !== etag) return reply.send(bytes)
  }

  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(headers.range ?? '') ?? []
  if (!from && !to) return reply.send(bytes)
  const start = from ? Number(from) : Math.max(0, bytes.length - Number(to))
  const end = Math.min(from && to ? Number(to) : Infinity, bytes.length - 1)
  if (start > end) return sendStatus(reply.header('content-range', `bytes */${bytes.length}`), 416)
  reply.code(206).header('content-range', `bytes ${start}-${end}/${bytes.length}`)
  return reply.send(bytes.subarray(start, end + 1))
}

export async function sendEarlyPage(reply: FastifyReply, { prelude, page }: EarlyPage): Promise<void> {
  // A policy may ask for a nonce, which the prelude's links lack.
  if (reply.hasHeader('content-security-policy'))
    return void sendContents(reply, { contents: await page(), extension: '.html' })
  cacheFor(reply.header('content-type', mediaType('.html')), 'no-cache')
  const response = rawResponseOf(reply.hijack())
  try {
    for await (const html of prelude) response.write(html)
    response.end(await page())
  } catch (error) {
    response.destroy()
    throw error
  }
}

/** The `headers` option has the last word. */
function cacheFor(reply: FastifyReply, policy: string): void {
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', policy)
}

const chosenFiles = new WeakMap<IncomingMessage, string>()
let fileSender: Promise<Handler> | undefined

/** Sends a file that the caller has judged fit to serve. */
export async function sendFile(reply: FastifyReply, file: string): Promise<FastifyReply> {
  // Plugins cannot join a running instance, so @fastify/static has its own, made when the first file is asked for.
  const sender = await (fileSender ??= createFileSender())
  chosenFiles.set(reply.request.raw, file)
  sender.request(reply.request.raw, rawResponseOf(reply.hijack()))
  return reply
}

async function createFileSender(): Promise<Handler> {
  const app = createFastify()
  const options = { serve: false, dotfiles: 'allow', cacheControl: false, contentType: false } as const
  await app.register(import('@fastify/static'), options)
  app.setNotFoundHandler((_request, reply) => sendStatus(reply, 404))
  app.setErrorHandler((error: { statusCode?: number; headers?: Record<string, string> }, _request, reply) =>
    sendStatus(reply.headers(error.headers ?? {}), error.statusCode ?? 500),
  )
  app.route({
    method: ['GET', 'HEAD'],
    url: '*',
    handler(request, reply) {
      const file = chosenFiles.get(request.raw)!
      cacheFor(reply, 'no-cache')
      reply.header('content-type', typeOfFile(file)).sendFile(basename(file), dirname(file))
    },
  })
  return handlerOf(app)
}

/** A header would overrule the legacy charset that a page or stylesheet declares for itself. */
function typeOfFile(file: string): string {
  const type = mediaType(extname(file))
  if (!/^text\/(html|css)/.test(type) || statSync(file).size > MAX_SNIFFED_BYTES) return type
  return isUtf8(readFileSync(file)) ? type : type.split(';')[0]
}
