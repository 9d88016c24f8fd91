import type { Namespace } from './definition.ts'

type Listener = (data: never) => unknown
type AcceptCallback = (modules: never) => unknown

export interface Acceptance {
  /** Module ids: the linker puts them in place of the specifiers. */
  readonly ids: readonly string[]
  /** Set when the module accepts itself for these exports alone. */
  readonly names?: readonly string[]
  notify(modules: (Namespace | undefined)[]): unknown
}

export interface HotServices {
  readonly events: Events
  exports(): Namespace
  invalidate(message: string | undefined, names: readonly string[] | undefined): void
  calledExports(): string[]
  send(event: string, data: unknown): void
}

/** How Vite's events name a module. */
export const pathOf = (id: string): string => `/${id}`

/** As if it had not been caught, where that does not end the program. */
export const report = (error: unknown): void => (globalThis.reportError ?? console.error)(error)

/** One callback that throws must not keep the others from running. */
export async function attempt(callback: () => unknown): Promise<void> {
  try {
    await callback()
  } catch (error) {
    report(error)
  }
}

export class Events {
  readonly #listeners = new Map<string, Set<Listener>>()

  on(event: string, listener: Listener): void {
    this.#listeners.set(event, (this.#listeners.get(event) ?? new Set()).add(listener))
  }

  off(event: string, listener: Listener): void {
    this.#listeners.get(event)?.delete(listener)
  }

  /** Calls the listeners at once, and settles when they have. */
  async emit(event: string, data: unknown): Promise<void> {
    const listeners = Array.from(this.#listeners.get(event) ?? [])
    await Promise.all(listeners.map(listener => attempt(() => listener(data as never))))
  }
}

/** `import.meta.hot` for one run of a module, and what that run has asked for. */
export class HotContext {
  readonly acceptances: Acceptance[] = []
  readonly disposers: ((data: object) => unknown)[] = []
  readonly pruners: ((data: object) => unknown)[] = []
  readonly data: object
  /** The object that the module sees. Its methods need no `this`, so they can be destructured. */
  readonly api: object
  readonly #subscriptions: [string, Listener][] = []
  readonly #events: Events

  constructor(id: string, data: object, { events, exports, invalidate, calledExports, send }: HotServices) {
    const acceptItself = (callback: AcceptCallback | undefined, names?: readonly string[]): void =>
      void this.acceptances.push({ ids: [id], names, notify: ([module]) => callback?.(module as never) })
    this.data = data
    this.#events = events
    this.api = {
      id,
      data,
      get exports() {
        return exports()
      },
      accept: (first?: string | string[] | AcceptCallback, callback?: AcceptCallback) => {
        if (Array.isArray(first)) this.acceptances.push({ ids: first, notify: modules => callback?.(modules as never) })
        else if (typeof first === 'string')
          this.acceptances.push({ ids: [first], notify: ([module]) => callback?.(module as never) })
        else acceptItself(first)
      },
      acceptExports: (names: string | readonly string[], callback?: AcceptCallback) =>
        acceptItself(callback, [names].flat()),
      // Vite keeps it for old code, and does nothing either.
      decline() {},
      calledExports,
      dispose: (callback: (data: object) => unknown) => void this.disposers.push(callback),
      prune: (callback: (data: object) => unknown) => void this.pruners.push(callback),
      invalidate,
      on: (event: string, listener: Listener) => {
        // Each gets a listener of its own, so that one module's end does not silence another.
        const own: Listener = payload => listener(payload)
        this.#subscriptions.push([event, Object.assign(own, { listener })])
        events.on(event, own)
      },
      off: (event: string, listener: Listener) => {
        for (const [name, own] of this.#subscriptions) {
          if (name === event && 'listener' in own && own.listener === listener) events.off(name, own)
        }
      },
      send,
    }
  }

  accepts(id: string): boolean {
    return this.acceptances.some(({ ids }) => ids.includes(id))
  }

  /** Of a module that accepts itself, the exports that are left for its importers to take anew. */
  unaccepted(id: string, exported: Iterable<string>): string[] {
    const own = this.acceptances.filter(({ ids }) => ids.includes(id))
    return [...exported].filter(name => own.every(({ names }) => names && !names.includes(name)))
  }

  stopListening(): void {
    for (const [event, listener] of this.#subscriptions) this.#events.off(event, listener)
  }
}
