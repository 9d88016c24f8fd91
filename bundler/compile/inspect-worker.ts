import { parentPort, workerData } from 'node:worker_threads'
import { parse } from '../analyze/parse.ts'
import type { Settings } from '../options/settings.ts'
import { inspect, toMessage, type InspectionJob } from './inspect.ts'

// The main thread is still busy with the job that started this one, so the parser loads meanwhile.
parse('')
parentPort?.on('message', (job: InspectionJob) =>
  parentPort?.postMessage(toMessage(inspect(job, workerData as Settings))),
)
