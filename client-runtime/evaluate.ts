import type { Instance } from './instance.ts'

let lastAsyncOrder = 0
let lastIndex = 0

/**
 * Runs a module after its imports, by the language's rules for cycles, errors and top-level await. It throws what a
 * module throws at once, and gives a promise only when something awaits.
 */
export function evaluate(root: Instance, onEnter: (instance: Instance) => void): Promise<void> | undefined {
  if (root.status === 'linked') runDepthFirst(root, onEnter)
  const { cycleRoot } = root
  const failure = root.failure ?? cycleRoot.failure
  if (failure) throw failure.error
  if (cycleRoot.status !== 'waiting') return undefined
  return new Promise((done, fail) => {
    cycleRoot.onSettled.push(() => (cycleRoot.failure ? fail(cycleRoot.failure.error) : done()))
  })
}

/** It keeps its own stack, because import chains can be longer than the call stack is deep. */
function runDepthFirst(root: Instance, onEnter: (instance: Instance) => void): void {
  const openCycles: Instance[] = []
  const frames: { instance: Instance; next: number }[] = []
  const firstIndex = lastIndex + 1
  const enter = (instance: Instance): void => {
    instance.status = 'evaluating'
    instance.index = instance.lowestReached = ++lastIndex
    openCycles.push(instance)
    frames.push({ instance, next: 0 })
    onEnter(instance)
  }
  try {
    enter(root)
    while (frames.length > 0) {
      const frame = frames[frames.length - 1]
      const { instance } = frame
      const imported = instance.imports.at(frame.next)
      if (imported?.status === 'linked') enter(imported)
      else if (imported) {
        // An older index belongs to a run that is waiting for this `require()` to return.
        if (imported.status !== 'evaluating' || imported.index >= firstIndex) dependOn(instance, imported)
        frame.next++
      } else {
        frames.pop()
        start(instance)
        if (instance.lowestReached === instance.index) closeCycle(instance, openCycles)
      }
    }
  } catch (error) {
    for (const instance of openCycles) Object.assign(instance, { status: 'evaluated', failure: { error } })
  }
}

function dependOn(instance: Instance, imported: Instance): void {
  const isInCycle = imported.status === 'evaluating'
  if (isInCycle) instance.lowestReached = Math.min(instance.lowestReached, imported.lowestReached)
  const awaited = isInCycle ? imported : imported.cycleRoot
  const failure = imported.failure ?? awaited.failure
  if (failure) throw failure.error
  if (awaited.asyncOrder === 0) return
  instance.pendingImports++
  awaited.waitingImporters.push(instance)
}

function start(instance: Instance): void {
  if (instance.pendingImports === 0 && !instance.shape.isAsync) return void instance.execute()
  instance.asyncOrder = ++lastAsyncOrder
  if (instance.pendingImports === 0) executeAsync(instance)
}

function closeCycle(root: Instance, openCycles: Instance[]): void {
  for (const member of openCycles.splice(openCycles.lastIndexOf(root))) {
    member.status = member.asyncOrder > 0 ? 'waiting' : 'evaluated'
    member.cycleRoot = root
  }
}

function executeAsync(instance: Instance): void {
  Promise.resolve(instance.execute()).then(
    () => resumeImporters(instance),
    (error: unknown) => fail(instance, error),
  )
}

function resumeImporters(finished: Instance): void {
  if (finished.failure) return
  settle(finished)
  const ready: Instance[] = []
  const sources = [finished]
  for (const source of sources) {
    for (const importer of source.waitingImporters.splice(0)) {
      if (importer.cycleRoot.failure || --importer.pendingImports > 0) continue
      ready.push(importer)
      if (!importer.shape.isAsync) sources.push(importer)
    }
  }
  for (const instance of ready.sort((a, b) => a.asyncOrder - b.asyncOrder)) {
    const failure = instance.failure ?? instance.imports.find(imported => imported.failure)?.failure
    try {
      if (failure) throw failure.error
      if (instance.shape.isAsync) executeAsync(instance)
      else {
        instance.execute()
        settle(instance)
      }
    } catch (error) {
      fail(instance, error)
    }
  }
}

function fail(origin: Instance, error: unknown): void {
  const failed = new Set([origin])
  for (const instance of failed) {
    instance.failure ??= { error }
    settle(instance)
    for (const importer of instance.waitingImporters.splice(0)) failed.add(importer)
  }
}

function settle(instance: Instance): void {
  instance.status = 'evaluated'
  instance.asyncOrder = 0
  for (const listener of instance.onSettled.splice(0)) listener()
}
