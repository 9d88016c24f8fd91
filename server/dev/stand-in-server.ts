import { createServer, type Server } from 'node:http'
import type { Urls } from './port.ts'

/** Plugins expect Node's server. The real one outlives a restart and may be two, so they get one that never listens. */
export function standInServer(urls: () => Urls | undefined): Server {
  function address(): object | null {
    const { local = [], network = [] } = urls() ?? {}
    const [url] = [...local, ...network]
    if (!url) return null
    const { hostname, port } = new URL(url)
    return { address: hostname === 'localhost' ? '127.0.0.1' : hostname, family: 'IPv4', port: Number(port) }
  }
  return Object.defineProperties(createServer(), {
    address: { value: address },
    listening: { get: () => address() !== null },
  })
}
