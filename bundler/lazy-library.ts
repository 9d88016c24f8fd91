import { runInThisContext } from 'node:vm'

// Node's own, for the one that Jest gives to an ES module cannot load another.
const { createRequire } = (runInThisContext('process') as NodeJS.Process).getBuiltinModule('node:module')
const require = createRequire(import.meta.url)

/** Loads a library on first use, and synchronously: start-up pays only for what the project needs. */
export function lazyLibrary<Library>(name: string): () => Library {
  let library: Library | undefined
  return () => (library ??= require(name) as Library)
}
