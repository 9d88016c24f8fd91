import type { Settings } from '../options/settings.ts'
import { DEFINE_PATH } from './rewrite/shared-defines.ts'
import { STAND_IN_PATH, standInModule } from './stand-ins.ts'
import { HELPER_PATH, helperModule } from './transpile/helpers.ts'

/** The contents of a module that compiled code imports from devsrv itself, by what follows `OWN_PREFIX`. */
export function ownModule(path: string, { define }: Settings): string {
  if (path.startsWith(HELPER_PATH)) return helperModule(path.slice(HELPER_PATH.length))
  if (path.startsWith(STAND_IN_PATH)) return standInModule(path)
  return `export default ${define[path.slice(DEFINE_PATH.length)]};\n`
}
