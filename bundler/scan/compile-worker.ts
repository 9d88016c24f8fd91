import { workerData, type MessagePort } from 'node:worker_threads'
import { compile } from '../compile/compile.ts'
import type { Settings } from '../options/settings.ts'
import { isEmptyReport } from '../records/report.ts'
import { pack } from './packing.ts'
import type { Answer, Batch, Job, Reply } from './thread.ts'
import { Claims } from './claims.ts'
import type { CompileInput } from '../compile/input.ts'
import type { ImportRecord } from '../records/record.ts'
import { Resolver } from '../resolve/resolver.ts'

const { port, settings, memory } = workerData as { port: MessagePort; settings: Settings; memory: SharedArrayBuffer }
const claims = new Claims(memory)

let resolver: Resolver | undefined

function foresee({ specifier, kind }: ImportRecord, { resolveDir, key }: CompileInput): string | undefined {
  const found = (resolver ??= new Resolver(settings, () => {})).resolve(specifier, resolveDir, kind, key.path)
  const isPlain = 'namespace' in found && found.namespace === 'file' && !found.suffix
  return isPlain && !found.mainTwin && !found.isMiscased ? found.path : undefined
}

async function answer({ input, resumed, resolves }: Job): Promise<Answer> {
  const compiled = await compile(input, settings, resumed)
  return {
    packed: pack(compiled),
    problems: isEmptyReport(compiled.problems) ? undefined : compiled.problems,
    paths: resolves ? compiled.record?.imports.map(record => foresee(record, input)) : undefined,
  }
}

async function reply({ number, jobs }: Batch): Promise<void> {
  if (!claims.claim(number)) return
  const answers: Answer[] = []
  for (const job of jobs) answers.push(await answer(job))
  port.postMessage({ number, answers } satisfies Reply)
}

// The process may end at any moment while this loads. `import()` bears that, where `require()` of an ES module aborts.
void import('oxc-parser').then(() => {
  // One at a time, so that the main thread can still take back the rest.
  let last = Promise.resolve()
  port.on('message', (batch: Batch) => (last = last.then(() => reply(batch))))
  port.postMessage(null)
})
