import { readdirSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { basename, dirname, resolve } from 'node:path'
import type { ImportKind } from '../host/types.ts'
import { problem, type Message } from '../messages/message.ts'
import { closestWord } from '../messages/suggest.ts'
import { isBareSpecifier } from './externals.ts'
import type { NotFound, Resolver } from './resolver.ts'

export interface FailedImport {
  readonly specifier: string
  readonly folder: string
  readonly kind: ImportKind
}

const ID = 'unresolved-import'

/** Says why an import leads nowhere and what to do. The caller adds the place. */
export function explainUnresolved(request: FailedImport, { reason }: NotFound, resolver: Resolver): Message {
  const { specifier, folder, kind } = request
  if (reason === 'no-folder') {
    const note = 'The plugin that loaded the importer set no "resolveDir", so there is no folder to search.'
    return problem(ID, `Nothing resolves "${specifier}"`, null, note)
  }
  if (!isBareSpecifier(specifier) || kind === 'entry-point' || kind === 'url-token') {
    return problem(ID, `There is no file at "${specifier}"`, null, ...suggestFile(specifier, folder))
  }
  if (isBuiltin(specifier)) {
    const remedy =
      'To bundle for Node, use "--platform=node". For a browser, "alias" it to a package that does the same job.'
    return problem(ID, `"${specifier}" is built into Node, and browsers do not have it`, null, remedy)
  }
  if (!('reason' in resolver.resolve(`./${specifier}`, folder, kind))) {
    const note = `Use "./${specifier}" for the file beside this one: without "./" it names a package.`
    return problem(ID, `There is no package "${specifier}"`, null, note)
  }
  if (reason && !/^(not-found|Cannot find module)/.test(reason))
    return problem(ID, `Nothing resolves "${specifier}"`, null, reason)
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier
  if (isInstalled(name, folder)) return problem(ID, `The package "${name}" has no file for "${specifier}"`)
  const isPackageName = /^(@[\w.-]+\/)?\w[\w.-]*$/.test(name)
  const remedy = isPackageName
    ? `Install it with "npm install ${name}", or mark it as external.`
    : 'If it is an alias, add it to "paths" in tsconfig.json.'
  return problem(ID, `There is no package "${name}"`, null, remedy)
}

function isInstalled(name: string, folder: string): boolean {
  if (listFolder(resolve(folder, 'node_modules', name)).length > 0) return true
  return dirname(folder) !== folder && isInstalled(name, dirname(folder))
}

/** Corrects the first part of the path that names nothing. */
function suggestFile(specifier: string, folder: string): string[] {
  const parts = specifier.split('/')
  for (let index = parts.length - 1; index >= 0; index--) {
    const wanted = resolve(folder, parts.slice(0, index + 1).join('/'))
    const names = listFolder(dirname(wanted))
    if (names.length === 0) continue
    const written = basename(wanted)
    const guess = closestWord(written, written.includes('.') ? names : names.map(name => name.replace(/\.\w+$/, '')))
    if (!guess) break
    const suggestion = `Did you mean "${parts.with(index, guess).join('/')}"?`
    return [
      guess.toLowerCase() === written.toLowerCase()
        ? `${suggestion} The letter case differs from the file's.`
        : suggestion,
    ]
  }
  return []
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    return []
  }
}
