import { Agent, type ClientRequest, type IncomingMessage, type ServerResponse } from 'node:http'
import type * as Https from 'node:https'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import type * as HttpProxy from 'http-proxy-3'
import { lazyLibrary } from '../../bundler/index.ts'
import { MAX_HEADER_BYTES, hostOf, refuse, refuseUpgrade } from './exchange.ts'
import { codeOf, reasonOf } from './failure.ts'
import type { BackendAddress, ProxyRule } from './proxy-rule.ts'
import { dropConnectionHeaders, keepBodyFramed, relayAnswer } from './relay.ts'

type Options = HttpProxy.ServerOptions

const httpProxy = lazyLibrary<typeof HttpProxy>('http-proxy-3')
const https = lazyLibrary<typeof Https>('node:https')

/** An idle connection is given up before Node's servers would close it, at five seconds. */
const REUSE = { keepAlive: true, timeout: 4000 }

/** Where the requests of one proxy rule go. */
export class Backend {
  readonly #rule: ProxyRule
  /** The rule with our defaults. The library reads it for each request, so `configure` and `bypass` may change it. */
  readonly #options: Options
  readonly #pattern: RegExp
  readonly #onError: (text: string) => void
  readonly #sockets = new Set<Duplex>()
  readonly #agents: { plain?: Agent; secure?: Agent } = {}
  #opened: HttpProxy.ProxyServer | undefined

  constructor(rule: ProxyRule, pattern: RegExp, onError: (text: string) => void) {
    const namesHost = Object.keys(rule.headers ?? {}).some(name => name.toLowerCase() === 'host')
    const given = Object.fromEntries(Object.entries(rule).filter(([, value]) => value !== undefined))
    this.#rule = rule
    // Without `toProxy` the library would resolve a path's dots and encode it anew.
    this.#options = { changeOrigin: !namesHost, cookieDomainRewrite: '', toProxy: true, ...given }
    this.#pattern = pattern
    this.#onError = onError
    if (rule.configure) this.#opened = this.#open()
  }

  /** Calls `instead` if `bypass` names another path. */
  async request(request: IncomingMessage, response: ServerResponse, instead: () => void): Promise<void> {
    try {
      const bypassed = this.#rule.bypass && (await this.#bypass(request, response))
      if (response.headersSent || response.writableEnded) return
      if (bypassed === false) return refuse(response, 404)
      if (typeof bypassed === 'string') return instead()
      dropConnectionHeaders(request.headers)
      // Node has told the client to go on, and the library hides such a request from `proxyReq`.
      delete request.headers.expect
      this.#rewrite(request)
      keepBodyFramed(this.#proxy, request)
      this.#proxy.web(request, response, { agent: this.#agent(), ...this.#optionsFor(request) })
    } catch (error) {
      refuse(response, 500, reasonOf(error))
    }
  }

  async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, instead: () => void): Promise<void> {
    if (this.#rule.ws === false) return instead()
    try {
      const bypassed = this.#rule.bypass && (await this.#bypass(request, undefined))
      if (bypassed === false) return refuseUpgrade(socket, 404)
      if (typeof bypassed === 'string') return instead()
      this.#rewrite(request)
      if (this.#rule.rewriteWsOrigin && request.headers.origin) request.headers.origin = this.#origin
      this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)))
      this.#proxy.ws(request, socket, head, this.#optionsFor(request))
    } catch (error) {
      refuseUpgrade(socket, 500, reasonOf(error))
    }
  }

  close(): void {
    for (const socket of this.#sockets) socket.destroy()
    for (const agent of Object.values(this.#agents)) agent.destroy()
  }

  get #proxy(): HttpProxy.ProxyServer {
    return (this.#opened ??= this.#open())
  }

  get #origin(): string {
    const { target = '' } = this.#options
    if (typeof target === 'string' || target instanceof URL) return URL.parse(asHttp(String(target)))?.origin ?? ''
    const { protocol = 'http:', host, hostname = host, port, socketPath } = target as BackendAddress
    return socketPath ?? `${asHttp(protocol)}//${hostname}${port ? `:${port}` : ''}`
  }

  /** Our listeners come after the user's, which may have answered by then. */
  #open(): HttpProxy.ProxyServer {
    const proxy = httpProxy().createProxyServer(this.#options)
    try {
      this.#rule.configure?.(proxy, this.#options)
    } catch (error) {
      throw failed('configure', error)
    }
    return (
      proxy
        .on('error', (error, request, client) => this.#fail(error, request, client))
        // Over HTTP/2 the library takes a response whose client has left for a finished one.
        .on('proxyReq', (outgoing, _request, response) => {
          let isAnswered = false
          outgoing.once('response', answer => answer.once('end', () => (isAnswered = true)))
          response.once('close', () => isAnswered || this.#options.selfHandleResponse || outgoing.destroy())
        })
        .on('proxyReqWs', (outgoing, _request, socket) => this.#watchTunnel(outgoing, socket))
        .on('proxyRes', (answer, request, response) => {
          if (this.#options.selfHandleResponse) return
          this.#keepRedirectLocal(answer)
          relayAnswer(answer, request, response)
        })
    )
  }

  async #bypass(request: IncomingMessage, response: ServerResponse | undefined): Promise<unknown> {
    try {
      const result = await this.#rule.bypass!(request, response, this.#options)
      if (typeof result === 'string') request.url = result
      return result
    } catch (error) {
      throw failed('bypass', error)
    }
  }

  #rewrite(request: IncomingMessage): void {
    const { rewrite, prependPath } = this.#rule
    if (rewrite === undefined) return
    try {
      const url = request.url!
      const path = typeof rewrite === 'string' ? url.replace(this.#pattern, rewrite) : (rewrite(url) ?? url)
      request.url = (prependPath ? path : path.replace(/^\/*/, '/')).replace(/[^!-~]+/g, encodeURI)
    } catch (error) {
      throw failed('rewrite', error)
    }
  }

  #optionsFor(request: IncomingMessage): Options {
    const { target, xfwd, ssl, headers } = this.#options
    return {
      target: typeof target === 'string' ? asHttp(target) : target,
      headers: { ...(xfwd === undefined && forwardedHeaders(request)), ...headers },
      // The library builds the options of its request on this object.
      ssl: { maxHeaderSize: MAX_HEADER_BYTES, ...ssl },
    }
  }

  #agent(): Agent | false {
    const { agent, followRedirects, forward } = this.#options
    // With these, one request may need both protocols.
    if (agent !== undefined || followRedirects || forward) return agent ?? false
    if (this.#origin.startsWith('https:')) return (this.#agents.secure ??= new (https().Agent)(REUSE))
    return (this.#agents.plain ??= new Agent(REUSE))
  }

  #keepRedirectLocal({ headers }: IncomingMessage): void {
    const { autoRewrite, hostRewrite, protocolRewrite } = this.#options
    const origin = this.#origin
    if ((autoRewrite ?? hostRewrite ?? protocolRewrite) !== undefined) return
    if (headers.location?.startsWith(`${origin}/`)) headers.location = headers.location.slice(origin.length)
  }

  /** The library neither gives up a handshake whose client has left, nor rewrites its cookies. */
  #watchTunnel(outgoing: ClientRequest, socket: Socket): void {
    socket.once('close', () => outgoing.destroy())
    outgoing.once('upgrade', ({ headers }, upstream) => {
      socket.once('close', () => upstream.destroy())
      if (this.#options.cookieDomainRewrite !== '' || !headers['set-cookie']) return
      headers['set-cookie'] = headers['set-cookie'].map(cookie => cookie.replace(/;\s*domain=[^;]*/i, ''))
    })
  }

  #fail(error: Error, request: IncomingMessage, client: ServerResponse | Socket): void {
    const hasLeft = 'stream' in client ? (client.stream as Duplex).destroyed : client.destroyed
    if (hasLeft) return
    const reason = codeOf(error) ?? reasonOf(error)
    const text = `The backend at ${this.#origin} did not answer ${request.method} ${request.url} (${reason})`
    // A backend may answer in full and hang up before it has read the whole request.
    if ('writeHead' in client ? client.headersSent : client.bytesWritten > 0) return
    this.#onError(text)
    if ('writeHead' in client) refuse(client, 502, text)
    else refuseUpgrade(client, 502, text)
  }
}

const asHttp = (url: string): string => url.replace(/^ws/, 'http')

const failed = (name: string, cause: unknown): Error =>
  new Error(`The proxy's "${name}" failed: ${reasonOf(cause)}`, { cause })

function forwardedHeaders(request: IncomingMessage): Record<string, string> {
  const { headers, socket } = request
  return {
    'x-forwarded-host': String(headers['x-forwarded-host'] ?? hostOf(request)),
    'x-forwarded-proto': String(headers['x-forwarded-proto'] ?? ('encrypted' in socket ? 'https' : 'http')),
  }
}
