import { workerData, type MessagePort } from 'node:worker_threads'
import { compile } from '../compile/compile.ts'
import type { Settings } from '../options/settings.ts'
import { withoutSource } from './packing.ts'
import type { Answer, Job } from './threads.ts'

const { port, settings } = workerData as { port: MessagePort; settings: Settings }

async function answer({ number, input, resumed }: Job): Promise<void> {
  const { record, ...rest } = await compile(input, settings, resumed)
  const message: Answer = { number, compiled: { ...rest, record: record && withoutSource(record) } }
  // JSON crosses between threads in half the time of a clone, but has no NaN or Infinity for an enum.
  port.postMessage(record?.enums ? message : JSON.stringify(message))
}

// The process may end at any moment while this loads. `import()` bears that, where `require()` of an ES module aborts.
void import('oxc-parser').then(() => {
  port.on('message', (job: Job) => void answer(job))
  port.postMessage(null)
})
