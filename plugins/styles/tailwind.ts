import { statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, relative, resolve } from 'node:path'
import type * as Tailwind from '@tailwindcss/node'
import type * as Oxide from '@tailwindcss/oxide'
import {
  isInPackage,
  isInside,
  withForwardSlashes,
  lineAndColumn,
  lineStarts,
  problem,
  type Location,
  type PluginBuild,
  type SourceMap,
} from '../../bundler/public.ts'
import { findPackage, findTool, missingTool, readManifest } from '../project-tools.ts'
import { locateIn, mapFor, resolveStyle, type Compiler, type Compiled, type Sheet } from './sheet.ts'
import { Sources, type ScannerWithout } from './tailwind-sources.ts'

/** Each of these brings Tailwind's compiler and scanner. */
const HOSTS = ['@tailwindcss/vite', '@tailwindcss/postcss', '@tailwindcss/cli']

const IMPORTS_TAILWIND = /^\s*@(import|reference)\s+(url\()?["']tailwindcss["'/]/m
const USES_TAILWIND =
  /@(reference|apply|theme|tailwind|utility|(custom-)?variant|plugin|config)\b|theme\(|--(spacing|alpha)\(/

/** Bits of Tailwind's `Features` and `Polyfills`. */
const [AT_IMPORT, UTILITIES] = [2, 16]
const COLOR_MIX_ONLY = 2

/** A sheet's compiler stays as long as its inputs do, so that an edit to a component costs only a scan of it. */
interface Compilation {
  readonly contents: string
  readonly stamps: ReadonlyMap<string, number | undefined>
  readonly compiler: Awaited<ReturnType<typeof Tailwind.compile>>
  readonly sources: Sources
  /** What the candidates so far have given. */
  output?: Compiled
  isSpoilt?: boolean
}

const stampOf = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs

function listsTailwind(root: string): boolean {
  const { dependencies, devDependencies } = readManifest(root)
  return HOSTS.some(name => name in { ...(dependencies as object), ...(devDependencies as object) })
}

/** Whether a sheet is for Tailwind 4 to compile. Any `@import` of a project that lists it may lead to it. */
export function wantsTailwind({ root, path, contents }: Sheet): boolean {
  if (IMPORTS_TAILWIND.test(contents)) return true
  if (USES_TAILWIND.test(contents)) return HOSTS.some(host => findPackage(host, root))
  return contents.includes('@import') && !isInPackage(path) && listsTailwind(root)
}

/** The sheet, telling Tailwind not to take classes from the last build, which stays whole until the next is done. */
export function withoutOutput(sheet: Sheet, outdir: string | undefined): Sheet {
  const folder = resolve(sheet.root, outdir ?? '')
  const version = String(readManifest(findPackage('tailwindcss', sheet.root) ?? sheet.root).version)
  const canExclude = /^4\.[1-9]/.test(version) && !isInside(folder, sheet.path)
  if (!canExclude || !isInside(sheet.root, folder) || !sheet.contents.includes('@import')) return sheet
  const path = withForwardSlashes(relative(dirname(sheet.path), folder))
  return { ...sheet, contents: `${sheet.contents}\n@source not ${JSON.stringify(`./${path}`)};\n` }
}

/** Tailwind 4, run without PostCSS. */
export function tailwindCompiler(build: PluginBuild): Compiler {
  const compilations = new Map<string, Compilation>()
  build.onChange(paths => {
    for (const { sources } of compilations.values()) sources.noteChanges(paths)
  })
  return async sheet => {
    const [node, oxide] = ['@tailwindcss/node', '@tailwindcss/oxide'].map(name => findTool(name, sheet.root, HOSTS))
    if (!node || !oxide) return missingTool(sheet.root, 'Tailwind', '@tailwindcss/postcss', 'tailwindcss')
    const require = createRequire(node)
    const tools = { tailwind: require(node) as typeof Tailwind, oxide: require(oxide) as typeof Oxide }
    const key = sheet.path + sheet.suffix
    const stamps = new Map<string, number | undefined>()
    try {
      let compilation = compilations.get(key)
      // A compiler never forgets a class, so only `start`, which ships nothing, may keep one.
      if (!build.hot || !compilation || !isCurrent(compilation, sheet)) {
        for (const path of compilation?.stamps.keys() ?? []) delete require.cache[path]
        compilations.set(key, (compilation = await compile(sheet, tools, build, stamps)))
      }
      return generate(sheet, compilation, tools.tailwind)
    } catch (error) {
      // Its candidates have been taken, and may be in no output.
      const failed = compilations.get(key)
      if (failed) failed.isSpoilt = true
      return {
        errors: [problem('tailwind-error', (error as Error).message, placeOf(sheet, error as Error))],
        watchFiles: [...stamps.keys()],
      }
    }
  }
}

const isCurrent = ({ contents, stamps, isSpoilt }: Compilation, sheet: Sheet): boolean =>
  !isSpoilt && contents === sheet.contents && [...stamps].every(([path, stamp]) => stampOf(path) === stamp)

async function compile(
  sheet: Sheet,
  { tailwind, oxide }: { tailwind: typeof Tailwind; oxide: typeof Oxide },
  build: PluginBuild,
  stamps: Map<string, number | undefined>,
): Promise<Compilation> {
  const compiler = await tailwind.compile(sheet.contents, {
    from: sheet.wantsMap ? sheet.path : undefined,
    base: dirname(sheet.path),
    shouldRewriteUrls: true,
    // The stand-in for `@property` styles `*`, which a CSS module must not.
    polyfills: /\.module\./.test(sheet.path + sheet.suffix) ? COLOR_MIX_ONLY : undefined,
    onDependency: path => stamps.set(path, stampOf(path)),
    customCssResolver: (specifier, folder) => resolveStyle(build, specifier, folder),
  })
  const top = compiler.root === 'none' ? [] : [compiler.root ?? { base: sheet.root, pattern: '**/*' }]
  const sources = [...top.map(source => ({ ...source, negated: false })), ...(compiler.sources ?? globsOf(compiler))]
  const scannerWithout: ScannerWithout = folders =>
    new oxide.Scanner({ sources: [...sources, ...folders.map(base => ({ base, pattern: '**/*', negated: true }))] })
  // Version 4.0 cannot leave a folder out.
  const kept = new Sources(scannerWithout([]), build.hot, compiler.sources && scannerWithout)
  return { contents: sheet.contents, stamps, compiler, sources: kept }
}

/** Version 4.0 has another name for a sheet's sources. */
const globsOf = (compiler: object): Oxide.SourceEntry[] => (compiler as { globs?: Oxide.SourceEntry[] }).globs ?? []

function generate(sheet: Sheet, compilation: Compilation, tailwind: typeof Tailwind): Compiled {
  const { compiler, sources, stamps } = compilation
  // Plain imports are left to the linker.
  if ((compiler.features & ~AT_IMPORT) === 0 && !IMPORTS_TAILWIND.test(sheet.contents))
    return { watchFiles: [...stamps.keys()] }
  const candidates = (compiler.features & UTILITIES) === 0 ? [] : sources.takeNew()
  if (!compilation.output || candidates.length > 0) {
    const contents = compiler.build(candidates)
    // Most new words are no class.
    if (contents !== compilation.output?.contents) {
      // Maps came with version 4.1.6.
      const map =
        sheet.wantsMap && 'buildSourceMap' in compiler ? tailwind.toSourceMap(compiler.buildSourceMap()).raw : undefined
      compilation.output = { contents, map: map ? mapFor(sheet, JSON.parse(map) as SourceMap) : undefined }
    }
  }
  return { ...compilation.output, watchFiles: [...stamps.keys(), ...sources.files], watchDirs: sources.folders }
}

/** Tailwind's errors have no place, but they quote what is at fault. */
function placeOf(sheet: Sheet, { message }: Error): Location {
  const quoted = /[`'"]([^`'"]+)[`'"]/.exec(message)?.[1] ?? ''
  const at = sheet.contents.indexOf(quoted)
  const { line, column } = lineAndColumn(lineStarts(sheet.contents), Math.max(at, 0))
  return locateIn(sheet, sheet.path, line, column, at < 0 ? 0 : quoted.length)
}
