import { workerData, type MessagePort } from 'node:worker_threads'
import { parse } from '../syntax/parse.ts'
import type { Settings } from '../options/settings.ts'
import { inspect, toMessage, type InspectionJob } from './inspect.ts'

const { port, settings } = workerData as { port: MessagePort; settings: Settings }

// The parser loads now, for the thread starts some time before its first job.
parse('')
port.on('message', (job: InspectionJob) => port.postMessage(toMessage(inspect(job, settings))))
