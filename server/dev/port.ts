import { isIP } from 'node:net'
import { hostname, networkInterfaces } from 'node:os'
import { resolve } from 'node:path'
import type { ResolvedConfig } from '../config/index.ts'
import type { Credentials } from '../http/certificate.ts'
import type { Handler } from '../http/exchange.ts'
import { type ListenOptions, type Listener, listen } from '../http/listen.ts'

export interface Urls {
  readonly local: readonly string[]
  readonly network: readonly string[]
}

export const FIRST_PORT = 5173

const isWildcard = (host: string): boolean => host === '0.0.0.0' || host === '::'
const isLoopback = (host: string): boolean => /^(127\.[\d.]+|::1|(.*\.)?localhost)$/.test(host)

export const hostToBind = ({ host }: ResolvedConfig): string => (host === true ? '0.0.0.0' : host || 'localhost')

export const keyFilesOf = ({ root, keyfile, certfile }: ResolvedConfig): (string | undefined)[] =>
  [keyfile, certfile].map(file => file && resolve(root, file))

const isSecure = ({ https, keyfile, certfile }: ResolvedConfig): boolean => Boolean(https || keyfile || certfile)

/** Equal for two configs when one listener can serve both. */
const listenerKey = (config: ResolvedConfig): string =>
  JSON.stringify([config.port, hostToBind(config), isSecure(config), keyFilesOf(config)])

/** Where a config says to listen. */
export class Port {
  readonly #handler: Handler
  #config: ResolvedConfig
  #listener: Listener

  private constructor(config: ResolvedConfig, listener: Listener, handler: Handler) {
    this.#config = config
    this.#listener = listener
    this.#handler = handler
  }

  /** Unless the config names a port, it takes the first free one from `firstPort`. */
  static async open(config: ResolvedConfig, firstPort: number, handler: Handler): Promise<Port> {
    return new Port(config, await listen(await listenOptions(config, firstPort), handler), handler)
  }

  /** Listens anew if the config needs that. If it cannot, it throws and stays where it was. */
  async follow(config: ResolvedConfig): Promise<void> {
    if (listenerKey(config) === listenerKey(this.#config)) return
    const old = this.#listener
    const options = await listenOptions({ ...config, port: config.port || undefined }, old.port)
    const isInTheWay = options.port === old.port
    if (isInTheWay) await old.close()
    try {
      this.#listener = await listen(options, this.#handler)
    } catch (error) {
      const before = { ...this.#config, port: old.port }
      if (isInTheWay) this.#listener = await listen(await listenOptions(before, old.port), this.#handler)
      throw error
    }
    this.#config = config
    await old.close()
  }

  urls(base: string): Urls {
    return urlsOf(hostToBind(this.#config), this.#listener, isSecure(this.#config) ? 'https' : 'http', base)
  }

  close(): Promise<void> {
    return this.#listener.close()
  }
}

async function listenOptions(config: ResolvedConfig, firstPort: number): Promise<ListenOptions> {
  const host = hostToBind(config)
  const credentials = isSecure(config) ? await credentialsFor(config, host) : undefined
  return {
    host,
    port: config.port ?? firstPort,
    mayMove: !(config.strictPort ?? config.port !== undefined),
    credentials,
  }
}

export function urlsOf(host: string, { hosts, port }: Omit<Listener, 'close'>, scheme: string, base: string): Urls {
  const names = isWildcard(host) ? ['localhost', ...hosts.filter(address => !isLoopback(address))] : [host]
  const urlOf = (name: string): string => `${scheme}://${isIP(name) === 6 ? `[${name}]` : name}:${port}${base}`
  return { local: names.filter(isLoopback).map(urlOf), network: names.filter(name => !isLoopback(name)).map(urlOf) }
}

export const firstUrl = ({ local, network }: Urls): string => local[0] ?? network[0]

async function credentialsFor(config: ResolvedConfig, host: string): Promise<Credentials> {
  if (typeof config.https === 'object') {
    const [key, cert] = [config.https.key, config.https.cert].map(given => Buffer.from(given).toString())
    if (key.includes('-----')) return { key, cert }
    return credentialsFor({ ...config, https: true, keyfile: key, certfile: cert }, host)
  }
  const [keyfile, certfile] = keyFilesOf(config)
  const { ownCredentials, readCredentials } = await import('../http/certificate.ts')
  if (keyfile || certfile) return readCredentials(keyfile, certfile)
  if (!isWildcard(host)) return ownCredentials([host])
  const addresses = Object.values(networkInterfaces()).flatMap(entries => entries ?? [])
  return ownCredentials([
    hostname(),
    ...addresses.filter(({ family }) => family === 'IPv4').map(({ address }) => address),
  ])
}
