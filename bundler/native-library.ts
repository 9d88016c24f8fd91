import { lazyLibrary } from './lazy-library.ts'

/** How the packages of binaries end for each kind of system. Only the one that fits is installed. */
const ENDINGS = ['', '-gnu', '-musl', '-msvc', '-gnueabihf', '-musleabihf', '-eabi']

/**
 * Loads one of oxc's libraries from the package of its binary. The package that usually does that also holds 3 MB of
 * WebAssembly, and is an ES module, which is slower to load.
 */
export function nativeLibrary<Library>(name: 'oxc-minify' | 'oxc-transform'): () => Library {
  let library: Library | undefined
  return () => (library ??= load(`@${name}/binding-${process.platform}-${process.arch}`) as Library)
}

function load(stem: string): unknown {
  let cause: unknown
  for (const ending of ENDINGS) {
    try {
      return lazyLibrary(stem + ending)()
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') cause = error
    }
  }
  throw new Error(`No usable "${stem}" is installed. Install devsrv again, with its optional dependencies.`, { cause })
}
