import { isIP } from 'node:net'
import { hostname, networkInterfaces } from 'node:os'
import { resolve } from 'node:path'
import type { ResolvedConfig } from '../config/index.ts'
import type { Credentials } from '../http/certificate.ts'
import type { Handler } from '../http/exchange.ts'
import { type Listener, listen } from '../http/listen.ts'

export interface Urls {
  readonly local: readonly string[]
  readonly network: readonly string[]
}

export interface Port extends Listener {
  urls(base: string): Urls
}

const isWildcard = (host: string): boolean => host === '0.0.0.0' || host === '::'
const isLoopback = (host: string): boolean => /^(127\.[\d.]+|::1|(.*\.)?localhost)$/.test(host)

export const hostToBind = ({ host }: ResolvedConfig): string => (host === true ? '0.0.0.0' : host || 'localhost')

export const keyFilesOf = ({ root, keyfile, certfile }: ResolvedConfig): (string | undefined)[] =>
  [keyfile, certfile].map(file => file && resolve(root, file))

/** Equal for two configs when one port can serve both. */
export const portKey = (config: ResolvedConfig): string =>
  JSON.stringify([config.port, hostToBind(config), !!config.https, keyFilesOf(config)])

/** Unless the config names a port, it takes the first free one from `firstPort`. */
export async function openPort(config: ResolvedConfig, firstPort: number, handler: Handler): Promise<Port> {
  const host = hostToBind(config)
  const credentials = await credentialsFor(config, host)
  const mayMove = config.port === undefined
  const listener = await listen({ host, port: config.port ?? firstPort, mayMove, credentials }, handler)
  return { ...listener, urls: base => urlsOf(host, listener, credentials ? 'https' : 'http', base) }
}

export function urlsOf(host: string, { hosts, port }: Omit<Listener, 'close'>, scheme: string, base: string): Urls {
  const names = isWildcard(host) ? ['localhost', ...hosts.filter(address => !isLoopback(address))] : [host]
  const urlOf = (name: string): string => `${scheme}://${isIP(name) === 6 ? `[${name}]` : name}:${port}${base}`
  return { local: names.filter(isLoopback).map(urlOf), network: names.filter(name => !isLoopback(name)).map(urlOf) }
}

export const firstUrl = ({ local, network }: Urls): string => local[0] ?? network[0]

async function credentialsFor(config: ResolvedConfig, host: string): Promise<Credentials | undefined> {
  const [keyfile, certfile] = keyFilesOf(config)
  if (!config.https && !keyfile && !certfile) return undefined
  const { ownCredentials, readCredentials } = await import('../http/certificate.ts')
  if (keyfile || certfile) return readCredentials(keyfile, certfile)
  if (!isWildcard(host)) return ownCredentials([host])
  const addresses = Object.values(networkInterfaces()).flatMap(entries => entries ?? [])
  return ownCredentials([
    hostname(),
    ...addresses.filter(({ family }) => family === 'IPv4').map(({ address }) => address),
  ])
}
