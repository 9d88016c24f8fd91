import { basename } from 'node:path'
import type { OnLoadResult } from '../../bundler/public.ts'

/**
 * A bundle is an ES module, which a classic worker cannot start from, and a module worker has no `importScripts`.
 * So a classic worker starts from this, which imports the bundle and holds back the messages that come meanwhile.
 */
export const CLASSIC_STARTER = `(() => {
  const bundle = new URL(new URLSearchParams(location.search).get("bundle"), location.href);
  if (bundle.origin !== location.origin) throw new Error("A worker's bundle must be on the worker's origin");
  const types = ["message", "connect"];
  const early = [];
  const hold = event => {
    event.stopImmediatePropagation();
    early.push(event);
  };
  for (const type of types) addEventListener(type, hold);
  import(bundle.href).then(() => {
    for (const type of types) removeEventListener(type, hold);
    for (const { type, data, ports, source } of early) dispatchEvent(new MessageEvent(type, { data, ports, source }));
  }, error => reportError(error));
})();
`

const constructorOf = (type: string, url: string): string =>
  `export default function ${type}Wrapper(options) { return new ${type}(${url}, { ...options, type: "module" }) }`

/** What each role makes of the URL of the worker's bundle. */
const ROLES: Readonly<Record<string, string>> = {
  worker: constructorOf('Worker', 'url'),
  sharedworker: constructorOf('SharedWorker', 'url'),
  // A worker must start from the page's origin, which a blob has even when the app's files are on another.
  inline: `let blobUrl;
const blob = () => new Blob(["import " + JSON.stringify(new URL(url, location.href))], { type: "text/javascript" });
${constructorOf('Worker', 'blobUrl ??= URL.createObjectURL(blob())')}`,
  classic: `import starter from "classic-worker.js";
export default starter + (starter.includes("?") ? "&" : "?") + new URLSearchParams({ bundle: url })`,
}

export function workerModule(file: string, role: string): OnLoadResult {
  if (role !== 'url') return { contents: `import url from "?url";\n${ROLES[role]}\n` }
  return { contents: '', loader: 'url', references: [{ path: `./${basename(file)}`, as: 'worker' }] }
}
