import type { IncomingMessage, ServerResponse } from 'node:http'
import { isIP } from 'node:net'
import { domainToASCII } from 'node:url'
import { type Handler, hostOf, refuse, refuseUpgrade } from './exchange.ts'

export interface GuardOptions {
  /** Names besides `localhost`. One that starts with a dot covers its subdomains, and `true` is every name. */
  readonly allowedHosts: readonly string[] | true
  /** The other origins that may use the server. Each may hold one `*`. */
  readonly origins: readonly string[]
  readonly headers?: Readonly<Record<string, string | readonly string[]>>
  onRefused?(text: string): void
}

/** Stands in front of every route and socket, those of plugins and proxies included. */
export function guard(inner: Handler, options: GuardOptions): Handler {
  return {
    request(request, response) {
      const isInvited = inviteOrigin(request, response, options.origins)
      const refusal = refuseHost(request, options) ?? (isInvited ? undefined : refuseOrigin(request))
      if (refusal) options.onRefused?.(`${requesterOf(request)} was refused. ${refusal}`)
      if (refusal) return refuse(response, 403, refusal)
      for (const [name, value] of Object.entries(options.headers ?? {})) response.setHeader(name, value)
      if (isInvited && isPreflight(request)) answerPreflight(request, response)
      else inner.request(request, response)
    },
    upgrade(request, socket, head) {
      const refusal = refuseHost(request, options)
      if (refusal) refuseUpgrade(socket, 403, refusal)
      else inner.upgrade(request, socket, head)
    },
  }
}

/** Whether the request comes from one of the server's own pages, an invited origin, or no page at all. */
export function isFromTrustedPage(request: IncomingMessage, origins: readonly string[]): boolean {
  const { origin, 'sec-fetch-site': site, 'x-forwarded-host': forwardedHost } = request.headers
  if (origin === undefined || site === 'same-origin' || isListed(origin, origins)) return true
  return URL.canParse(origin) && [hostOf(request), forwardedHost].includes(new URL(origin).host)
}

/** DNS rebinding needs a name that the attacker controls, so addresses and `localhost` are always safe. */
function refuseHost(request: IncomingMessage, { allowedHosts }: GuardOptions): string | undefined {
  if (allowedHosts === true) return undefined
  const [, address, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d*)?$/i.exec(hostOf(request)) ?? []
  const name = (address ?? plain ?? hostOf(request)).toLowerCase()
  const covers = (allowed: string): boolean =>
    allowed.startsWith('.') ? `.${name}`.endsWith(`.${asciiName(allowed.slice(1))}`) : name === asciiName(allowed)
  if ((address ?? plain) && (isIP(name) || ['.localhost', ...allowedHosts].some(covers))) return undefined
  return `The host ${JSON.stringify(name)} is not allowed. If it is yours, add it to "allowedHosts".`
}

function requesterOf({ headers: { origin, referer = '' } }: IncomingMessage): string {
  const name = origin ?? (URL.canParse(referer) && new URL(referer).origin)
  return name ? `A request from ${name}` : 'A request'
}

const asciiName = (name: string): string => domainToASCII(name) || name.toLowerCase()

function refuseOrigin({ headers }: IncomingMessage): string | undefined {
  const isForeign = headers['sec-fetch-site'] === 'cross-site' || headers['sec-fetch-site'] === 'same-site'
  if (!isForeign || headers['sec-fetch-mode'] === 'navigate') return undefined
  return 'Pages of another origin may not use this server. To invite one, add it to "cors".'
}

/** Sets the headers that say who may read the response, and returns whether `cors` lists the page that asks. */
function inviteOrigin(request: IncomingMessage, response: ServerResponse, origins: readonly string[]): boolean {
  const { origin } = request.headers
  const isInvited = origins.includes('*') || (origin ? isListed(origin, origins) : isInvitedReferer(request, origins))
  // This is what stops a script tag where browsers send no `Sec-Fetch-Site`: on plain HTTP beyond loopback.
  response.setHeader('cross-origin-resource-policy', isInvited ? 'cross-origin' : 'same-origin')
  if (origins.length > 0) response.setHeader('vary', isInvited && !origin ? 'Origin, Referer' : 'Origin')
  if (isInvited && origin) response.setHeader('access-control-allow-origin', origins.includes('*') ? '*' : origin)
  return isInvited
}

/** Images and stylesheets are fetched without `Origin`. What a stylesheet of ours fetches names us as its referrer. */
function isInvitedReferer(request: IncomingMessage, origins: readonly string[]): boolean {
  const { referer = '', 'sec-fetch-site': site } = request.headers
  if (origins.length === 0 || site === 'same-origin' || !URL.canParse(referer)) return false
  const { origin, host } = new URL(referer)
  return isListed(origin, origins) || host === hostOf(request)
}

function isListed(origin: string, patterns: readonly string[]): boolean {
  return patterns.some(pattern => {
    const [start, end] = pattern.split('*')
    if (end === undefined) return origin === pattern
    return origin.startsWith(start) && origin.slice(start.length).endsWith(end)
  })
}

const isPreflight = ({ method, headers }: IncomingMessage): boolean =>
  method === 'OPTIONS' && headers['access-control-request-method'] !== undefined

function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  response.setHeader('access-control-allow-methods', headers['access-control-request-method']!)
  response.setHeader('access-control-allow-headers', headers['access-control-request-headers'] ?? '')
  response.writeHead(204).end()
}
