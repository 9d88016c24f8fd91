import { Builder } from '../../bundler/index.ts'
import type { BuildContext, BuildOptions } from '../../bundler/index.ts'
import { SURROUNDINGS } from './surroundings.ts'

export async function createContext(options: BuildOptions): Promise<BuildContext> {
  return contextOf(await Builder.create(options, SURROUNDINGS))
}

export function contextOf(builder: Builder): BuildContext {
  return {
    rebuild: () => builder.rebuild(),
    watch: () => Promise.reject(new Error('watch() is not supported yet')),
    serve: () => Promise.reject(new Error('serve() is not supported yet')),
    cancel: () => builder.cancel(),
    dispose: () => builder.dispose(),
  }
}
