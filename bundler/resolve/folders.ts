import { existsSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { parseLooseJson, readText } from './json-file.ts'
import { mappedPaths, type Tsconfig } from './tsconfig.ts'

/** The folder of a bare specifier: by the tsconfig, by `imports` in the `package.json` of `scope`, or in a package. */
export function findFolder(
  specifier: string,
  from: string,
  tsconfig: Tsconfig,
  scope: string | undefined,
): string | undefined {
  const mapped = [...mappedPaths(tsconfig, specifier), ...(scope ? importedFolders(specifier, scope) : [])]
  const packages = createRequire(join(from, 'index.js')).resolve.paths('any') ?? []
  const installed = packages.map(folder => join(folder, specifier)).find(existsSync)
  // `baseUrl` makes a path of every specifier, so only the others can name a folder that is yet to be made.
  const promised = mapped.find(path => path !== resolve(tsconfig.compilerOptions.baseUrl ?? '', specifier))
  return mapped.find(existsSync) ?? (installed && realpathSync(installed)) ?? promised
}

function importedFolders(specifier: string, scope: string): string[] {
  const { imports } = parseLooseJson('package.json', readText(join(scope, 'package.json')) ?? '{}', [])
  return Object.entries(imports ?? {}).flatMap(([pattern, target]) => {
    const [prefix, rest] = pattern.split('*')
    if (rest === undefined || typeof target !== 'string' || !specifier.startsWith(prefix)) return []
    return resolve(scope, target.split('*')[0] + specifier.slice(prefix.length))
  })
}
