// A declaration file for each source that the entries' types reach, once for each kind of module.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, parse, relative } from 'node:path'
import {
  declarationOf,
  decodeText,
  failure,
  isInPackage,
  problem,
  projectPath,
  type PluginBuild,
} from '../../bundler/index.ts'
import { findTypeChecker, missingTool } from '../../plugins/project-tools.ts'
import { specifierFrom } from '../../plugins/html/targets.ts'
import type { LibraryPlan } from './plan.ts'

const SPECIFIER = /(?<=\bfrom\s*|\bimport\s*\(\s*)(["'])([^"'\n]+)\1/g
/** What a sheet or an asset gives has no part in the types. */
const BARE_IMPORT = /^import\s*["'][^"']+\.(?![cm]?[jt]sx?["'])\w+["'];?\n/gm

export const hasTypes = (path: string): boolean => /\.([cm]?ts|tsx|vue)$/.test(path)

interface Declared {
  readonly text: string
  /** By specifier, the package's own sources. */
  readonly targets: ReadonlyMap<string, string>
}

export async function declarationsFor(
  plan: LibraryPlan,
  root: string,
  top: string,
  build: PluginBuild,
): Promise<{ path: string; contents: string }[]> {
  const entries = plan.entries.filter(({ source }) => hasTypes(source))
  const sources = entries.map(({ source }) => source)
  const declared =
    (await declareAll(sources, build, path => declarationOf(path, decodeText(readFileSync(path))))) ??
    (await byCompiler(sources, root, build))
  const files = new Map<string, string>()
  for (const format of plan.formats.filter(each => each !== 'iife')) {
    const extension = plan.extensionOf(format)
    const typesOf = (script: string): string => script.replace(/\.([cm]?)js$/, '.d.$1ts')
    const scriptOf = (source: string): string =>
      entries.find(entry => entry.source === source)?.files[format] ??
      projectPath(top, source)
        .replaceAll('../', '_/')
        .replace(/(\.d)?\.[cm]?tsx?$/, '') + extension
    const write = (source: string, path: string): void => {
      const { text, targets } = declared.get(source) as Declared
      const respell = (whole: string, _quote: string, specifier: string): string =>
        targets.has(specifier) ? JSON.stringify(specifierFrom(path, scriptOf(targets.get(specifier) as string))) : whole
      if (!files.has(path)) files.set(path, text.replace(SPECIFIER, respell))
    }
    for (const source of declared.keys()) write(source, typesOf(scriptOf(source)))
    for (const { source, types } of entries) if (types[format]) write(source, types[format])
  }
  return [...files].map(([path, contents]) => ({ path, contents }))
}

/** Unset if `declare` has nothing for one of them. */
async function declareAll(
  entries: readonly string[],
  build: PluginBuild,
  declare: (path: string) => string | undefined,
): Promise<Map<string, Declared> | undefined> {
  const declared = new Map<string, Declared>()
  const sources = new Set(entries)
  for (const source of sources) {
    const text = (/\.d\.[cm]?ts$/.test(source) ? decodeText(readFileSync(source)) : declare(source))?.replace(
      BARE_IMPORT,
      '',
    )
    if (text === undefined) return undefined
    const targets = new Map<string, string>()
    for (const [, , specifier] of text.matchAll(SPECIFIER)) {
      const found = await build.resolve(specifier, {
        kind: 'import-statement',
        importer: source,
        resolveDir: dirname(source),
        skipSelf: true,
      })
      const written = join(dirname(source), specifier.replace(/(\.js)?$/, '.d.ts'))
      const target = found.errors.length === 0 ? found.path : specifier[0] === '.' && existsSync(written) ? written : ''
      if (found.external || !hasTypes(target) || isInPackage(target)) continue
      targets.set(specifier, target)
      sources.add(target)
    }
    declared.set(source, { text, targets })
  }
  return declared
}

async function byCompiler(
  entries: readonly string[],
  root: string,
  build: PluginBuild,
): Promise<Map<string, Declared>> {
  const checker = findTypeChecker(root)
  if (!checker)
    throw failure({
      errors: missingTool(root, 'Writing declarations for exports whose types are inferred', 'typescript')
        .errors as never,
    })
  const folder = mkdtempSync(join(tmpdir(), 'devsrv-types-'))
  try {
    const project = ['tsconfig.lib.json', 'tsconfig.build.json', 'tsconfig.app.json', 'tsconfig.json'].find(each =>
      existsSync(join(root, each)),
    )
    const inputs = project
      ? ['-p', project]
      : [
          ...entries,
          '--jsx',
          'preserve',
          '--skipLibCheck',
          '--module',
          'esnext',
          '--moduleResolution',
          'bundler',
          '--target',
          'esnext',
        ]
    const top = parse(root).root
    const places = [
      '--rootDir',
      top,
      '--outDir',
      folder,
      '--declarationDir',
      folder,
      '--incremental',
      '--tsBuildInfoFile',
      join(folder, 'info'),
    ]
    const flags = [
      ...inputs,
      '--declaration',
      '--emitDeclarationOnly',
      '--noEmit',
      'false',
      '--declarationMap',
      'false',
      '--pretty',
      'false',
      ...places,
    ]
    const { stdout } = spawnSync(process.execPath, [checker.script, ...flags], { cwd: root, encoding: 'utf8' })
    let missing = ''
    const declared = await declareAll(entries, build, source => {
      const path = join(folder, relative(top, source)).replace(/(?:\.([cm]?)tsx?)?$/, '.d.$1ts')
      missing = source
      return existsSync(path) ? readFileSync(path, 'utf8') : undefined
    })
    if (declared) return declared
    const text = `"${checker.name}" wrote no declarations for ${projectPath(root, missing)}`
    throw failure({
      errors: [
        problem(
          'type-error',
          text,
          null,
          stdout.trim() || 'A ".vue" file needs "vue-tsc".',
          'To build without them, set "lib.declarations" to false.',
        ),
      ],
    })
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
