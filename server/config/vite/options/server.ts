// The options of the dev server and of `preview`.
import { fromViteProxy } from '../proxy.ts'
import type { ViteConfig } from '../../../../plugins/vite/project.ts'
import { needless, refused, translated, type Row, type Setting, type Translation } from './row.ts'
import { LOCAL_ORIGINS } from '../defaults.ts'

const SHARED = '{host,strictPort,allowedHosts,https,open,cors,headers,proxy}'

export const SERVER_ROWS: readonly Row[] = [
  translated(`server.${SHARED}`, 'The same. Proxy rules keep `rewrite`, `configure` and `bypass`', served),
  translated('server.port', 'The same', (port, setting) => setting.command !== 'preview' && served(port, setting)),
  translated(
    `preview.${SHARED} preview.port`,
    'The same, under `preview`',
    (value, setting) => setting.command === 'preview' && served(value, setting),
  ),
  translated(
    'server.watch.usePolling',
    '`poll`, at the `interval`',
    (isOn, { options }) => isOn && { poll: options.server.watch.interval ?? true },
  ),
  translated('server.hmr.overlay', '`overlay`', overlay => ({ overlay })),

  needless('server.origin', 'A page takes the URLs of assets from where its script came from'),
  needless('server.middlewareMode server.{hmr,ws}.server', 'See [the server side](ssr.md)'),
  needless('server.watch', 'Only what the app and its plugins use is watched'),
  needless(
    'server.{hmr,ws}.{protocol,host,port,clientPort,path,timeout} legacy.skipWebSocketTokenCheck',
    'A page connects to the server that its script came from',
  ),
  needless('server.fs', 'No URL reads a file by its path'),
  needless('server.{warmup,preTransformRequests}', 'The app is compiled at the start'),
  needless('server.{sourcemapIgnoreList,forwardConsole}', 'Maps mark packages, and uncaught errors reach the terminal'),

  refused('server.{hmr,ws}', 'Hot updates cannot be turned off', true),
]

function served(value: ViteConfig, { key, refuse }: Setting): Translation {
  // Ports often come from the environment, as text.
  if (key === 'port') return { port: Number(value) }
  if (key === 'https') return { https: value.key && value.cert ? { key: value.key, cert: value.cert } : Boolean(value) }
  if (key === 'cors' && typeof value === 'object') return { cors: corsOf(value.origin ?? true, refuse) }
  if (key === 'headers')
    return {
      headers: Object.fromEntries(
        Object.entries(value).map(([name, text]) => [name, Array.isArray(text) ? text : String(text)]),
      ),
    }
  if (key !== 'proxy') return { [key]: value }
  const { rules, ignored } = fromViteProxy(value)
  for (const name of ignored) refuse('The rule works without it', name)
  return { proxy: rules }
}

function corsOf(origin: unknown, refuse: Setting['refuse']): boolean | string[] {
  if (typeof origin === 'boolean') return origin
  const list = [origin].flat()
  const names = list.filter(each => typeof each === 'string')
  if (names.length === list.length) return names
  refuse('Of its patterns and functions, only this machine is invited. List other origins as text', 'origin')
  return [...names, ...LOCAL_ORIGINS]
}
