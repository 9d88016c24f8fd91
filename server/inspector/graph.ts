import { type ImportRecord, isModule, type Module } from '../../bundler/index.ts'
import type { Graph, ModuleInfo } from '../../client-runtime/inspector/data.ts'
import { Packages } from './packages.ts'

/** As the importer's source spells them. */
const WAYS: Readonly<Record<string, string | undefined>> = {
  'import-statement': 'import',
  'dynamic-import': 'import()',
  'require-call': 'require()',
  'import-rule': '@import',
  'composes-from': 'composes',
  'url-token': 'url()',
}

const wayOf = ({ kind, reference }: ImportRecord): string => reference ?? WAYS[kind] ?? kind

export interface Bundle {
  readonly root: string
  readonly modules: readonly Module[]
  isEntry(module: Module): boolean
  bytesOf(module: Module): number
}

export function describeGraph({ root, modules, isEntry, bytesOf }: Bundle): Graph {
  const packages = new Packages(root)
  const indexes = new Map(modules.map((module, index) => [module, index]))

  function importsOf({ record, targets }: Module): ModuleInfo['imports'] {
    const ways = new Map<number, string>()
    for (const [at, target] of targets.entries()) {
      // A module that fails to compile keeps its targets, but has no record to tell how it imports them.
      const request = record?.imports[at]
      const index = isModule(target) && !request?.weak ? indexes.get(target) : undefined
      if (index !== undefined && !ways.has(index)) ways.set(index, request ? wayOf(request) : 'import')
    }
    return [...ways]
  }

  const described = modules.map(module => ({
    id: module.id,
    package: packages.indexOf(module.key),
    loader: module.record?.loader,
    bytes: bytesOf(module),
    imports: importsOf(module),
  }))
  const entries = modules.flatMap((module, index) => (isEntry(module) ? index : []))
  return { modules: described, packages: packages.list(), entries }
}

/** Before tree shaking and minifying, which only a build does. */
export function compiledBytes({ record }: Module): number {
  if (!record) return 0
  return record.asset || record.style || record.loader === 'html'
    ? record.sourceBytes
    : Buffer.byteLength(record.script.code)
}
