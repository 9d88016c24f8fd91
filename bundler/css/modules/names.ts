import { hash } from 'node:crypto'
import { posix, resolve } from 'node:path'
import type { Settings } from '../../options/settings.ts'

/** The module whose names are asked for. */
export interface ModuleSheet {
  readonly id: string
  readonly source: string
  readonly settings: Settings
}

const pathOf = ({ id, settings }: ModuleSheet): string => resolve(settings.root, id.replace(/\?.*/, ''))

/** It depends on the package, the module's id and the name alone, so no edit of a rule changes what scripts have imported. */
export function uniqueName(name: string, sheet: ModuleSheet): string {
  const { id, source, settings } = sheet
  const { localName, hashPrefix = '', shortNames = settings.minifyIdentifiers } = settings.cssModules ?? {}
  if (typeof localName === 'function') return localName(name, pathOf(sheet), source)
  const seed = `${hashPrefix}${settings.packageName}${id}\0${name}`
  const digest = hash('sha1', seed, 'base64').replace(/[+/=]/g, '').replace(/^\d+/, '')
  const file = posix.parse(id.replace(/\?.*/, ''))
  if (localName) {
    const parts: Record<string, string> = {
      local: name,
      name: file.name,
      ext: file.ext.slice(1),
      folder: posix.basename(file.dir),
      path: file.dir && `${file.dir}/`,
    }
    return localName
      .replace(
        /\[(local|name|ext|folder|path)\]|\[(?:\w+:)?(?:content)?hash(?::[a-z]+\d*)?(?::(\d+))?\]/g,
        (_, part?: string, length = 20) => (part ? parts[part] : digest.slice(0, Number(length))),
      )
      .replace(/[^\w\u00a0-\uffff-]/g, '-')
      .replace(/^(-?\d|--)/, '_$1')
  }
  if (shortNames) return digest.slice(0, 7)
  const stem = /([^/:.]*)[^/]*$/.exec(file.base)?.[1] ?? ''
  return `${stem.replace(/[^\w-]/g, '').replace(/^[\d-]/, '_$&')}_${name.replace(/\s/g, '-')}_${digest.slice(0, 6)}`
}

/** The keys under which scripts get a name. */
export function exportNamesOf(name: string, sheet: ModuleSheet): string[] {
  const { exportNames } = sheet.settings.cssModules ?? {}
  if (!exportNames) return [name]
  if (typeof exportNames === 'function') return [exportNames(name, uniqueName(name, sheet), pathOf(sheet))]
  const joined = exportNames.startsWith('dashes')
    ? name.replace(/-+(\w)/g, (_, letter: string) => letter.toUpperCase())
    : name
        .replace(/^[-_]+|[-_]+$/g, '')
        .replace(/[-_]+(.)/g, (_, letter: string) => letter.toUpperCase())
        .replace(/^[A-Z](?![A-Z])/, letter => letter.toLowerCase())
  return exportNames.endsWith('Only') ? [joined] : [name, joined]
}
