import type { Reference } from '../records/requests.ts'
import type { Location, PartialMessage, PartialNote } from '../messages/message.ts'
import { group, option, type Option } from '../options/declare.ts'
import { anything, boolean, callback, custom, either, isPlainObject, listOf, oneOf } from '../options/kinds.ts'
import { recordOf, regExp, string, stringOrBytes, type Kind } from '../options/kinds.ts'
import { LOADER } from '../options/tables.ts'
import type * as Api from './types.ts'

/** What plugins may pass and return. Each shape lists every property of its type, and the compiler checks that. */
function shape<Type>(kinds: Record<keyof Type & string, Kind<unknown>>, ...required: (keyof Type & string)[]): Shape {
  const table = Object.entries<Kind<unknown>>(kinds).map(([name, kind]) => [name, option(kind)])
  return group<Record<string, Option<unknown>>, string>(Object.fromEntries(table), ...required)
}

export type Shape = Kind<unknown>

const nothing = custom('null', value => value === null)
const number = custom('a number', value => typeof value === 'number')
const strings = listOf(string)

const location = either(
  shape<Location>({
    file: string,
    namespace: string,
    line: number,
    column: number,
    length: number,
    lineText: string,
    suggestion: string,
  }),
  nothing,
)

export const MESSAGES = listOf(
  shape<PartialMessage>({
    id: string,
    pluginName: string,
    text: string,
    location,
    notes: listOf(shape<PartialNote>({ text: string, location })),
    detail: anything,
  }),
)

const hookResult = { errors: MESSAGES, warnings: MESSAGES, pluginName: string, watchFiles: strings, watchDirs: strings }
const ordered = { order: either(oneOf('first', 'last'), number) }
const filter = { ...ordered, filter: regExp, namespace: string, test: callback() }
const map = either(custom('a source map, as an object or as JSON', isSourceMap), nothing)

export const PLUGIN = shape<Api.Plugin>({ name: string, setup: callback(), tracksInputs: boolean }, 'name', 'setup')

export const RESOLVE_OPTIONS = shape<Api.ResolveOptions>(
  {
    pluginName: string,
    folder: boolean,
    skipSelf: boolean,
    importer: string,
    importerSuffix: string,
    namespace: string,
    resolveDir: string,
    kind: oneOf(
      'entry-point',
      'import-statement',
      'require-call',
      'dynamic-import',
      'require-resolve',
      'import-rule',
      'composes-from',
      'url-token',
    ),
    pluginData: anything,
    with: recordOf(string),
  },
  'kind',
)

export const EMITTED_FILE = shape<Api.EmittedFile>({
  path: string,
  name: string,
  contents: stringOrBytes,
  from: string,
})

export const ADDED_ENTRY = either(string, shape<{ in: string; out: string }>({ in: string, out: string }, 'in'))

const FILTER = shape<Api.HookFilter>(filter, 'filter')

/** For each hook, the shapes of its options and of its result. A hook with no `result` may return anything. */
export const HOOK_SHAPES = {
  setup: {},
  onChange: {},
  onServer: {},
  onDispose: {},
  'channel.on': { options: string },
  onStart: { result: shape<Api.HookResult>(hookResult) },
  onBeforeUpdate: { result: shape<Api.HookResult>(hookResult) },
  onEnd: { result: shape<Api.HookResult>(hookResult) },
  onResolve: {
    options: shape<Api.OnResolveOptions>({ ...filter, stage: oneOf('fallback') }, 'filter'),
    result: shape<Api.OnResolveResult>({
      ...hookResult,
      path: string,
      external: boolean,
      sideEffects: boolean,
      namespace: string,
      suffix: string,
      pluginData: anything,
    }),
  },
  onLoad: {
    options: FILTER,
    result: shape<Api.OnLoadResult>({
      ...hookResult,
      contents: stringOrBytes,
      map,
      resolveDir: string,
      loader: LOADER,
      pluginData: anything,
      references: listOf(
        shape<Reference>(
          { path: string, as: oneOf('module', 'worker', 'style', 'asset'), start: number, end: number },
          'path',
          'as',
        ),
      ),
    }),
  },
  onTransform: {
    options: shape<Api.OnTransformOptions>(
      { ...filter, stage: oneOf('source', 'compiled'), contains: regExp, cacheKey: string },
      'filter',
    ),
    result: shape<Api.OnTransformResult>({
      ...hookResult,
      contents: string,
      map,
      loader: LOADER,
    }),
  },
  onHtml: {
    options: FILTER,
    result: shape<Api.OnHtmlResult>({
      ...hookResult,
      html: string,
      tags: listOf(
        shape<Api.HtmlTag>(
          {
            tag: string,
            attrs: custom('an object', isPlainObject),
            children: string,
            injectTo: oneOf('head-prepend', 'head', 'body-prepend', 'body'),
          },
          'tag',
        ),
      ),
    }),
  },
  onChunk: {
    options: shape<Api.Ordered>(ordered),
    result: shape<Api.OnChunkResult>({ ...hookResult, code: string, map }),
  },
  onBundle: {
    options: shape<Api.Ordered>(ordered),
    result: shape<Api.OnBundleResult>({
      ...hookResult,
      files: listOf(custom('a file with a "path" and "contents"', isFile)),
    }),
  },
  onHotUpdate: {
    options: FILTER,
    result: shape<Api.OnHotUpdateResult>({ ...hookResult, modules: strings, reload: boolean }),
  },
} satisfies Record<string, HookShapes>

export interface HookShapes {
  readonly options?: Shape
  readonly result?: Shape
}

export type HookName = keyof typeof HOOK_SHAPES

function isFile(value: unknown): boolean {
  return isPlainObject(value) && typeof value.path === 'string' && !stringOrBytes.check(value.contents, '')
}

function isSourceMap(value: unknown): boolean {
  try {
    const map: unknown = typeof value === 'string' ? JSON.parse(value) : value
    return isPlainObject(map) && map.mappings !== undefined
  } catch {
    return false
  }
}

/** For the arguments of the plugin API, where a fault is the caller's to hear of at once. */
export function expectShape(expected: Shape, value: unknown, name: string): void {
  const fault = expected.check(value, name)
  if (fault) throw new TypeError([fault.text, ...fault.notes.map(note => note.text)].join('. '))
}
