import { isBuiltin } from 'node:module'
import { basename, dirname, join, resolve } from 'node:path'
import { problem, type Message } from '../messages/message.ts'
import { closestWord } from '../messages/suggest.ts'
import { isInPackage, isRelativeSpecifier, projectPath, withForwardSlashes } from '../paths.ts'
import type { ImportKind } from '../records/requests.ts'
import { isBareSpecifier, packageNameOf } from './externals.ts'
import { listFolder } from './letter-case.ts'
import type { Found, NotFound, Resolver } from './resolver.ts'
import { mappedPaths } from './tsconfig.ts'

export interface FailedImport {
  readonly specifier: string
  readonly folder: string
  readonly kind: ImportKind
}

const ID = 'unresolved-import'
export const NODE_BUILTIN = 'node-builtin'

/** Says why an import leads nowhere and what to do. The caller adds the place. */
export function explainUnresolved(request: FailedImport, { reason }: NotFound, resolver: Resolver): Message {
  const { specifier, folder, kind } = request
  const { root } = resolver
  if (reason === 'no-folder') {
    const note = 'The plugin that loaded the importer set no "resolveDir", so there is no folder to search.'
    return problem(ID, `Nothing resolves "${specifier}"`, null, note)
  }
  const meant = aliasedPath(request, resolver)
  if (meant) return explainAliased(specifier, meant, root)
  const [replacement, from] = resolver.aliasOf(specifier, folder) ?? []
  if (replacement !== undefined) {
    const message = explainDirectly({ specifier: replacement, folder: from ?? folder, kind }, reason, resolver)
    return {
      ...message,
      notes: [{ text: `"${specifier}" is an alias for "${replacement}".`, location: null }, ...message.notes],
    }
  }
  return explainDirectly(request, reason, resolver)
}

/** The path that an alias, or a pattern of the tsconfig, makes of the import. */
function aliasedPath({ specifier, folder }: FailedImport, resolver: Resolver): string | undefined {
  const aliased = resolver.aliasOf(specifier, folder)
  if (aliased) return isBareSpecifier(aliased[0]) ? undefined : resolve(aliased[1], aliased[0])
  if (!isBareSpecifier(specifier) || isInstalled(packageNameOf(specifier), folder)) return undefined
  const tsconfig = resolver.tsconfigs.of(folder)
  const paths = mappedPaths(tsconfig, specifier)
  // `baseUrl` and `"*"` offer a path for the name of any package, so only one whose folder exists is believed.
  const isNamed = Object.keys(tsconfig.compilerOptions.paths ?? {}).some(
    key => key[0] !== '*' && specifier.startsWith(key.split('*')[0]),
  )
  const inFolder = specifier.includes('/') ? paths.find(path => listFolder(dirname(path)).length > 0) : undefined
  return inFolder ?? (isNamed ? paths.at(0) : undefined)
}

function explainAliased(specifier: string, path: string, root: string): Message {
  const fromRoot = projectPath(root, path)
  const meant = isRelativeSpecifier(fromRoot) ? fromRoot : `./${fromRoot}`
  return problem(
    ID,
    `There is no file at "${specifier}"`,
    null,
    `It stands for "${meant}".`,
    ...suggestFile(meant, root),
  )
}

function explainDirectly(request: FailedImport, reason: string, resolver: Resolver): Message {
  const { specifier, folder, kind } = request
  const { root } = resolver
  if (!isBareSpecifier(specifier) || kind === 'entry-point' || kind === 'url-token') {
    return problem(ID, `There is no file at "${specifier}"`, null, ...suggestFile(specifier, folder))
  }
  if (isBuiltin(specifier)) return explainBuiltin(request)
  if (!('reason' in resolver.resolve(`./${specifier}`, folder, kind))) {
    const note = `Use "./${specifier}" for the file beside this one: without "./" it names a package.`
    return problem(ID, `There is no package "${specifier}"`, null, note)
  }
  if (reason && !/^(not-found|Cannot find module)/.test(reason))
    return problem(ID, `Nothing resolves "${specifier}"`, null, reason.replaceAll(join(root, '/'), ''))
  if (specifier[0] === '#') {
    const note = 'A name that starts with "#" must have an entry under "imports" in package.json, and a file there.'
    return problem(ID, `There is no file for "${specifier}"`, null, note)
  }
  const name = packageNameOf(specifier)
  if (isInstalled(name, folder)) return problem(ID, `The package "${name}" has no file for "${specifier}"`)
  const own = ownFolderFor(request, resolver)
  if (own) {
    const note = `If this means the project's own "${own}", add alias: { '${name}': '${own}' } to the config.`
    return problem(ID, `There is no package "${name}"`, null, note, 'Otherwise install the package.')
  }
  const isPackageName = /^(@[\w.-]+\/)?\w[\w.-]*$/.test(name)
  const remedy = isPackageName
    ? `Install it with "npm install ${name}", or mark it as external.`
    : 'If it is an alias, add it to "paths" in tsconfig.json.'
  return problem(ID, `There is no package "${name}"`, null, remedy)
}

/** For an import that works on this disk alone. */
export function explainMiscased(specifier: string, { path }: Found, { root }: Resolver): Message {
  const text = `The letter case of "${specifier}" differs from that of the file, "${projectPath(root, path)}"`
  return problem('different-path-case', text, null, 'Spell it as the file is spelt: on Linux it would not be found.')
}

function explainBuiltin({ specifier, folder }: FailedImport): Message {
  const [, inPackages] = /.*node_modules\/(.+)/.exec(withForwardSlashes(folder)) ?? []
  const who = inPackages ? `The package "${packageNameOf(inPackages)}" imports "${specifier}", which` : `"${specifier}"`
  const remedy =
    'To bundle for Node, use "--platform=node". For a browser, import something else, or use ' +
    `"--alias:${specifier}=…" to name a package that does the same job.`
  return problem(NODE_BUILTIN, `${who} is built into Node and missing from browsers`, null, remedy)
}

/** Other tools' configs often let a path start from the root or from `src`. Installing a package of that name is no cure. */
function ownFolderFor({ specifier, folder, kind }: FailedImport, resolver: Resolver): string | undefined {
  if (isInPackage(projectPath(resolver.root, folder))) return undefined
  const base = ['./', './src/'].find(start => !('reason' in resolver.resolve(start + specifier, resolver.root, kind)))
  return base && base + packageNameOf(specifier)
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
