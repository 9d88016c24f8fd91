import { analyzeMetafileSync, buildOnce, formatMessagesSync, lazyLibrary, transformOnce } from '../../bundler/index.ts'
import type { Api, BuildOptions, TransformOptions } from '../../bundler/index.ts'
import { createContext } from './context.ts'
import { SURROUNDINGS } from './surroundings.ts'
import { buildBlocking, stopWorker, transformBlocking } from './sync.ts'

export { analyzeMetafileSync, formatMessagesSync }

// The casts narrow each result to what its options ask for, which the compiler cannot follow through a build.
export const build = ((options: BuildOptions) => buildOnce(options, SURROUNDINGS)) as Api['build']
export const buildSync = buildBlocking as Api['buildSync']
export const context = createContext as Api['context']
export const transform = ((input, options?: TransformOptions) => transformOnce(input, options)) as Api['transform']
export const transformSync = transformBlocking as Api['transformSync']

export const formatMessages: Api['formatMessages'] = async (messages, options) => formatMessagesSync(messages, options)
export const analyzeMetafile: Api['analyzeMetafile'] = async (metafile, options) =>
  analyzeMetafileSync(metafile, options)

/** There is nothing to start: devsrv runs in the caller's process. */
export const initialize: Api['initialize'] = async (options = {}) => {
  const [name] = Object.entries(options).find(([, value]) => value !== undefined && value !== false) ?? []
  if (name) throw new Error(`initialize() cannot take "${name}": devsrv runs in Node alone`)
}

/** Ends the thread that the sync forms use. It never keeps the process alive, and starts again when needed. */
export const stop: Api['stop'] = stopWorker

export const { version } = lazyLibrary<{ version: string }>('devsrv/package.json')()
