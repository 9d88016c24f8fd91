import { basename } from 'node:path'
import type { OnLoadResult, PluginBuild } from '../../bundler/index.ts'

/**
 * A bundle is an ES module, which a classic worker cannot start from, and a module worker has no `importScripts`.
 * So a classic worker starts from this, which imports the bundle and holds back the messages that come meanwhile.
 */
const START = `function start(url) {
  const types = ["message", "connect"];
  const early = [];
  const hold = event => {
    event.stopImmediatePropagation();
    early.push(event);
  };
  for (const type of types) addEventListener(type, hold);
  import(/* @vite-ignore */ url).then(() => {
    for (const type of types) removeEventListener(type, hold);
    for (const event of early) dispatchEvent(event);
  }, error => reportError(error));
}
`

/** Under `start` even that would be bundled as a module, so it is served as it is and told the bundle's URL. */
const START_FROM_QUERY = `${START}
const bundle = new URL(new URLSearchParams(location.search).get("bundle"), location.href);
if (bundle.origin === location.origin) start(bundle.href);
`

const script = (contents: string): OnLoadResult => ({ contents })

const bundleOf = (path: string): OnLoadResult => ({ contents: '', loader: 'url', references: [{ path, as: 'worker' }] })

const construct = (type: string, url: string): string =>
  `export default function ${type}Wrapper(options) { return new ${type}(${url}, { ...options, type: "module" }) }`

/** The module that plays a role for the worker in `file`. Those of the first five roles are imported by apps. */
export function workerModule(file: string, role: string, { hot, initialOptions }: PluginBuild): OnLoadResult {
  // With no public path, a bundle's URL is relative to the script that holds it.
  const isRelative = !hot && !initialOptions.publicPath && initialOptions.format === 'esm'
  const urlOf = (bundle: string): string =>
    `import url from "?${bundle}"; export default ${isRelative ? 'new URL(url + "", import.meta.url).href' : 'url'}`
  switch (role) {
    case 'url':
      return script(urlOf('bundle'))
    case 'constructor':
      return script(`import url from "?url"; ${construct('Worker', 'url')}`)
    case 'sharedworker':
      return script(`import url from "?url"; ${construct('SharedWorker', 'url')}`)
    // A worker must start from the page's origin, which a blob has even when the app's files are on another.
    case 'inline':
      return script(`import url from "?url"; let blobUrl;
const blob = () => new Blob(["import " + JSON.stringify(new URL(url, location.href))], { type: "text/javascript" });
${construct('Worker', 'blobUrl ??= URL.createObjectURL(blob())')}`)
    case 'classic':
      if (!hot) return script(urlOf('starter-bundle'))
      return script(`import url from "?url"; import starter from "?starter";
export default starter + (starter.includes("?") ? "&" : "?") + new URLSearchParams({ bundle: url })`)
    case 'starter':
      return hot
        ? { contents: START_FROM_QUERY, loader: 'file' }
        : script(`import url from "?bundle";\n${START}start(url)`)
    case 'starter-bundle':
      return bundleOf('?starter')
    default:
      return bundleOf(`./${basename(file)}`)
  }
}
