import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { isModuleNamespaceObject } from 'node:util/types'
import type { ExternalModule, Namespace } from '../../client-runtime/definition.ts'

const require = createRequire(import.meta.url)

/** Node cannot load the module at once: it awaits, or another import of it is under way. */
const NEEDS_IMPORT = /^ERR_(REQUIRE_(ESM|ASYNC_MODULE|CYCLE_MODULE|ESM_RACE_CONDITION)|INTERNAL_ASSERTION)$/

/** At once if that can be, so that packages and the program's own modules run in the order of their imports. */
export function loadExternal(path: string): ExternalModule | Promise<ExternalModule> {
  try {
    return viewsOf(require(path.startsWith('file:') ? fileURLToPath(path) : path))
  } catch (error) {
    if (!NEEDS_IMPORT.test(String(Object(error).code))) throw error
    return import(path).then(viewsOf)
  }
}

function viewsOf(required: unknown): ExternalModule {
  const isEsm = isModuleNamespaceObject(required)
  const exports = Object(required) as Namespace
  const imported: Namespace = {}
  const names = isEsm || typeof required === 'function' ? Object.keys(exports) : Object.getOwnPropertyNames(exports)
  for (const name of names.filter(each => each !== (isEsm ? '__esModule' : 'default')))
    Object.defineProperty(imported, name, { enumerable: true, get: () => exports[name] })
  if (!isEsm) imported.default = required
  return { required, imported }
}
