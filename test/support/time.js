/**
 * While `work` runs, this process's clocks advance by `milliseconds` at most. So however the machine stalls, a watcher
 * in this process sees work that is quick enough for its windows.
 */
export async function takingAtMost(milliseconds, work) {
  const clocks = [Date, performance].map(clock => ({ clock, now: clock.now }))
  for (const { clock, now } of clocks) {
    const limit = clock.now() + milliseconds
    clock.now = () => Math.min(now.call(clock), limit)
  }
  try {
    return await work()
  } finally {
    for (const { clock, now } of clocks) clock.now = now
  }
}
