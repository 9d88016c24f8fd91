/** A small seeded generator, so that a failure can be played again from its seed. */
export function randomSource(seed) {
  let state = seed * 2654435761
  const next = () => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
  const below = limit => Math.floor(next() * limit)
  return { below, chance: share => next() < share, pick: list => list[below(list.length)] }
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/**
 * The files of a random program with two entries. Its modules tell `trace.log` what they see, and leave their dynamic
 * imports with `trace.later`, which runs them one at a time. Every module declares the same local names.
 */
export function randomProgram(seed) {
  const random = randomSource(seed)
  const traits = { cycles: random.chance(0.6), awaits: random.chance(0.4), commonJs: random.chance(0.6) }
  const modules = times(4 + random.below(9), index => {
    const isCommonJs = index > 1 && traits.commonJs && random.chance(0.25)
    return {
      index,
      isCommonJs,
      file: `m${index}.${isCommonJs ? 'cjs' : 'mjs'}`,
      isQuiet: index > 1 && random.chance(0.3),
      stars: [],
    }
  })
  const targetsFor = (module, filter = () => true) => {
    const isAllowed = other => other.index > module.index || (traits.cycles && random.chance(0.25) && other.index > 1)
    return times(random.below(4), () => random.pick(modules)).filter(other => isAllowed(other) && filter(other))
  }
  for (const module of modules)
    module.stars = module.isCommonJs || random.chance(0.6) ? [] : targetsFor(module, other => !other.isCommonJs)
  const context = { random, traits, modules, targetsFor }
  return Object.fromEntries(
    modules.map(module => [module.file, (module.isCommonJs ? commonJs : esModule)(module, context)]),
  )
}

function commonJs(module, { random, traits, modules, targetsFor }) {
  const { index } = module
  // Node refuses to require an ES module that waits or is in a cycle.
  const required = targetsFor(module, other => other.isCommonJs || (!traits.cycles && !traits.awaits))
  return [
    `const value = 'c${index}'`,
    `trace.log('start ${index}')`,
    ...required.map(
      other =>
        `trace.log('${index} requires', Object.keys(require('./${other.file}')).filter(key => key[0] === 'f').join())`,
    ),
    `exports.v${index} = value`,
    `exports.f${index} = function () { return value }`,
    random.chance(0.3) ? dynamicImport(index, random.pick(modules)) : '',
  ].join('\n')
}

const dynamicImport = (index, target) =>
  `trace.later(() => import('./${target.file}').then(all => trace.log('${index} loads', all.v${target.index}, all.f${target.index}())))`

/** The modules whose numbered exports a module has: itself, and all that its stars reach. */
function providersOf(module) {
  const found = new Set([module])
  for (const member of found) for (const star of member.stars) found.add(star)
  return [...found]
}

function esModule(module, { random, traits, modules, targetsFor }) {
  const { index } = module
  const head = module.stars.map(other => `export * from './${other.file}'`)
  const reads = []
  targetsFor(module).forEach((other, number) => {
    const from = `from './${other.file}'`
    const provider = random.pick(providersOf(other)).index
    const [line, ...expressions] = random.pick([
      [`import './${other.file}'`],
      [`import { v${provider} as v${number}_ } ${from}`, `v${number}_`],
      [`import { f${provider} as call${number} } ${from}`, `call${number}()`],
      [`import * as all${number} ${from}`, `all${number}.v${provider}`, `all${number}.f${provider}()`],
      [`import * as all${number} ${from}`, `Object.keys(all${number}).filter(key => key[0] === 'f').sort().join()`],
      [`import main${number} ${from}`, `typeof main${number}`],
      [`export { v${provider} as again${index}_${number} } ${from}`],
    ])
    head.splice(random.below(head.length + 1), 0, line)
    // In a cycle, CommonJS that has yet to run has no exports to read.
    reads.push(...expressions.map(expression => (other.isCommonJs ? `trace.see(() => ${expression})` : expression)))
  })
  const report = label => `trace.log('${label} ${index}', ${reads.map(read => `trace.see(() => ${read})`).join(', ')})`
  const body = [
    // Reading a variable is no effect, but what it gives depends on when it happens.
    `var value = [${index}, ${reads.filter(read => /^v\d+_$/.test(read))}]`,
    `export var v${index} = 'e${index}'`,
    `export function f${index}() { ${module.isQuiet ? '' : `v${index} += '+'; `}return value }`,
    `export default function () { return [${reads}] }`,
  ]
  if (!module.isQuiet) {
    body.splice(random.below(body.length), 0, report('start'))
    if (traits.awaits && random.chance(0.35)) body.push(`await trace.pause(${random.below(4)})`, report('resume'))
    if (random.chance(0.45)) body.push(dynamicImport(index, random.pick(modules)))
    if (random.chance(0.3)) body.push(`trace.later(() => ${report('end')})`)
  }
  return [...head, ...body].join('\n')
}

/** What a program logs when `load` runs it. Pauses end one at a time, shortest first, so no timing is involved. */
export async function traceOf(load) {
  const lines = []
  const tasks = []
  const pauses = []
  let wake = () => {}
  globalThis.trace = {
    log: (...parts) => lines.push(parts.map(String).join(' ')),
    later: task => tasks.push(task),
    pause: length =>
      new Promise(resume => {
        pauses.push({ length, resume })
        wake()
      }),
    see(read) {
      try {
        return read()
      } catch {
        return undefined
      }
    },
  }
  for (tasks.push(load); tasks.length > 0;) {
    let isDone = false
    const running = Promise.resolve(tasks.shift()()).finally(() => (isDone = true))
    while (!isDone) {
      if (pauses.length === 0) await Promise.race([running, new Promise(done => (wake = done))])
      await new Promise(setImmediate)
      pauses
        .sort((a, b) => a.length - b.length)
        .shift()
        ?.resume()
      await new Promise(setImmediate)
    }
    await running
  }
  return lines
}
