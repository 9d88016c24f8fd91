import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads'
import { BUILD_OPTIONS, TRANSFORM_OPTIONS, validateOptions } from '../../bundler/index.ts'
import { failure, problem, supportsColor, toOutputFile } from '../../bundler/index.ts'
import type { BuildOptions, BuildResult, Problems, TransformOptions, TransformResult } from '../../bundler/index.ts'

export type Request = { readonly color: boolean } & (
  | { readonly call: 'Build'; readonly options: BuildOptions }
  | { readonly call: 'Transform'; readonly options: TransformOptions; readonly input: string | Uint8Array }
)

export interface Reply {
  readonly result?: unknown
  readonly problems?: Problems
  readonly stdout: readonly Uint8Array[]
  readonly stderr: string
}

export interface WorkerData {
  readonly port: MessagePort
  /** Its one number is set to 1 when a reply is ready, or the worker has ended. */
  readonly answered: Int32Array
}

let thread: (WorkerData & { readonly worker: Worker }) | undefined

export function buildBlocking(options: BuildOptions): BuildResult {
  if (options?.plugins?.length) {
    const text = 'Plugins cannot run in buildSync(), which blocks the thread that they live on'
    throw failure({ errors: [problem('invalid-option', text, null, 'Use build().')] })
  }
  const result = ask({ call: 'Build', options, color: supportsColor(process.stderr) }) as BuildResult
  return { ...result, outputFiles: result.outputFiles?.map(toOutputFile) }
}

export function transformBlocking(input: string | Uint8Array, options: TransformOptions = {}): TransformResult {
  return ask({ call: 'Transform', input, options, color: supportsColor(process.stderr) }) as TransformResult
}

export async function stopWorker(): Promise<void> {
  const stopping = thread?.worker.terminate()
  thread = undefined
  await stopping
}

/** The bundler is asynchronous, so it runs on another thread while this one sleeps. */
function ask(request: Request): unknown {
  const { port, answered } = (thread ??= startWorker())
  Atomics.store(answered, 0, 0)
  try {
    port.postMessage(request)
  } catch (error) {
    // Only a value that no option takes, such as a function, cannot be sent.
    const errors = validateOptions(request.call === 'Build' ? BUILD_OPTIONS : TRANSFORM_OPTIONS, request.options)
    throw errors.length > 0 ? failure({ errors }, request.call) : error
  }
  Atomics.wait(answered, 0, 0)
  const reply = receiveMessageOnPort(port)?.message as Reply | undefined
  if (!reply) {
    void stopWorker()
    throw new Error('The thread that runs the sync forms ended before it answered. The async form will say why.')
  }
  for (const contents of reply.stdout) process.stdout.write(contents)
  if (reply.stderr) process.stderr.write(reply.stderr)
  if (reply.problems) throw failure(reply.problems, request.call)
  return reply.result
}

function startWorker(): WorkerData & { worker: Worker } {
  const { port1, port2 } = new MessageChannel()
  const answered = new Int32Array(new SharedArrayBuffer(4))
  const workerData: WorkerData = { port: port2, answered }
  // With no inherited flags: a loader given to `node --require` may itself be the caller.
  const worker = new Worker(new URL('./sync-worker.js', import.meta.url), {
    workerData,
    transferList: [port2],
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: '' },
  })
  worker.on('error', () => {}).unref()
  return { worker, port: port1, answered }
}
