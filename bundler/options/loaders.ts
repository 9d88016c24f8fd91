import { basename } from 'node:path'
import type { Settings } from './settings.ts'
import type { Loader } from './types.ts'

const LOADERS_BY_TYPE: Readonly<Record<string, Loader | undefined>> = { json: 'json', bytes: 'binary', text: 'text' }

/** The longest extension wins, so `.module.css` comes before `.css`. */
export function loaderFor(
  key: { readonly path: string; readonly with?: Readonly<Record<string, string>> },
  settings: Settings,
): Loader | undefined {
  const name = basename(key.path)
  let loader = name.includes('.') ? undefined : settings.loader['']
  for (let dot = name.indexOf('.'); dot >= 0 && !loader; dot = name.indexOf('.', dot + 1)) {
    loader = settings.loader[name.slice(dot)] ?? settings.loader[name.slice(dot).toLowerCase()]
  }
  return loader === 'copy' ? loader : (LOADERS_BY_TYPE[key.with?.type ?? ''] ?? loader)
}
