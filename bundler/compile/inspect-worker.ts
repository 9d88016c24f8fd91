import { parentPort, workerData } from 'node:worker_threads'
import type { Settings } from '../options/settings.ts'
import { inspect, type InspectionJob } from './inspect.ts'

parentPort?.on('message', (job: InspectionJob) => parentPort?.postMessage(inspect(job, workerData as Settings)))
