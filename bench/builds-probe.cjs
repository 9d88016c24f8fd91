// Loaded before a tool by builds.mjs. As the process ends, it prints its peak memory and its main thread's share.
const { readFileSync, writeSync } = require('node:fs')

if (process.env.BENCH_CORES) require('node:os').availableParallelism = () => Number(process.env.BENCH_CORES)

process.on('exit', () => {
  if (!require('node:worker_threads').isMainThread) return
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage()
  const [nanoseconds] = readFileSync(`/proc/self/task/${process.pid}/schedstat`, 'utf8').split(' ')
  const main = Math.round(nanoseconds / 10 / (userCPUTime + systemCPUTime))
  writeSync(2, `\nprobe ${JSON.stringify({ memory: Math.round(maxRSS / 1024), main })}\n`)
})
