import { runInThisContext } from 'node:vm'

// Node's own, for the one that Jest gives to an ES module cannot load another.
const { createRequire } = (runInThisContext('process') as NodeJS.Process).getBuiltinModule('node:module')
const require = createRequire(import.meta.url)

/**
 * Loads a library on first use, and synchronously: start-up pays only for what the project needs. It is found from the
 * file or URL `from`, or else among devsrv's own.
 */
export function lazyLibrary<Library>(name: string, from?: string | URL): () => Library {
  let library: Library | undefined
  return () => (library ??= (from ? createRequire(from) : require)(name) as Library)
}
