import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { problem, type OnLoadResult } from '../../bundler/public.ts'

interface Descriptor {
  readonly module: string
  readonly name: string
}

declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>
  Module: { imports(module: object): Descriptor[]; exports(module: object): Descriptor[] }
}

/** Streaming needs the right media type, which not every host of a build sends. */
const initializer = (path: string): string => `import url from ${JSON.stringify(`./${basename(path)}?url`)}
async function init(imports = {}) {
  const response = await fetch(new URL(url, import.meta.url))
  const { instance } = response.headers.get('content-type') === 'application/wasm'
    ? await WebAssembly.instantiateStreaming(response, imports)
    : await WebAssembly.instantiate(await response.arrayBuffer(), imports)
  return instance
}
`

/** `import init from './a.wasm?init'`: a function from an import object to an instance. */
export const wasmInitializer = (path: string): OnLoadResult => ({
  contents: `${initializer(path)}export default init\n`,
})

/** `import { add } from './a.wasm'`: its imports are modules, and its exports are the instance's. */
export async function wasmModule(path: string): Promise<OnLoadResult> {
  let compiled: object
  try {
    compiled = await WebAssembly.compile(readFileSync(path))
  } catch (error) {
    const remedy = 'If it is newer than this version of Node, import it with "?init", which does not look inside.'
    const text = `"${basename(path)}" cannot be read as WebAssembly`
    return { errors: [problem('invalid-wasm', text, null, (error as Error).message, remedy)] }
  }
  const quote = (text: string): string => JSON.stringify(text)
  const sources = [...new Set(WebAssembly.Module.imports(compiled).map(({ module }) => quote(module)))]
  const names = WebAssembly.Module.exports(compiled).map(({ name }) => quote(name))
  const lines = [
    ...sources.map((source, index) => `import * as source${index} from ${source}`),
    initializer(path),
    `const instance = await init({ ${sources.map((source, index) => `${source}: source${index}`).join(', ')} })`,
    ...names.map((name, index) => `const export${index} = instance.exports[${name}]`),
    `export { ${names.map((name, index) => `export${index} as ${name}`).join(', ')} }`,
  ]
  return { contents: lines.join('\n') }
}
