import { workerData } from 'node:worker_threads'
import type { Reply, Request, WorkerData } from './sync.ts'

const { port, answered } = workerData as WorkerData

function wakeCaller(): void {
  Atomics.store(answered, 0, 1)
  Atomics.notify(answered, 0)
}

// The caller sleeps and hears no events, so it must be woken however this thread ends: also if an import fails.
process.on('exit', wakeCaller)

port.on('message', async (request: Request) => {
  port.postMessage(await answer(request))
  wakeCaller()
})

/** What would be printed goes into the reply, because a worker's own streams wait for the main thread. */
async function answer(request: Request): Promise<Reply> {
  const { buildOnce, isFailure, kinds, transformOnce } = await import('../../bundler/index.ts')
  const { SURROUNDINGS } = await import('./surroundings.ts')
  const printed = { stdout: [] as Uint8Array[], stderr: '' }
  const surroundings = {
    ...SURROUNDINGS,
    stdout: { write: (contents: Uint8Array) => printed.stdout.push(contents) },
    stderr: { write: (text: string) => (printed.stderr += text) },
  }
  if (kinds.isPlainObject(request.options)) request.options.color ??= request.color
  try {
    if (request.call === 'Transform')
      return { result: await transformOnce(request.input, request.options, surroundings), ...printed }
    const result = await buildOnce(request.options, surroundings)
    const outputFiles = result.outputFiles?.map(({ path, contents }) => ({ path, contents }))
    return { result: { ...result, outputFiles }, ...printed }
  } catch (error) {
    if (!isFailure(error)) throw error
    return { problems: { errors: error.errors, warnings: error.warnings }, ...printed }
  }
}
