import type { Namespace } from './definition.ts'

type Listener = (data: never) => unknown
type AcceptCallback = (modules: never) => unknown

export interface Acceptance {
  /** Module ids: the linker puts them in place of the specifiers. */
  readonly ids: readonly string[]
  notify(modules: (Namespace | undefined)[]): unknown
}

export interface HotServices {
  readonly events: Events
  invalidate(id: string, message: string | undefined, names: readonly string[] | undefined): void
  send(event: string, data: unknown): void
}

export class Events {
  readonly #listeners = new Map<string, Set<Listener>>()

  on(event: string, listener: Listener): void {
    this.#listeners.set(event, (this.#listeners.get(event) ?? new Set()).add(listener))
  }

  off(event: string, listener: Listener): void {
    this.#listeners.get(event)?.delete(listener)
  }

  emit(event: string, data: unknown): void {
    for (const listener of Array.from(this.#listeners.get(event) ?? [])) {
      try {
        listener(data as never)
      } catch (error) {
        reportError(error)
      }
    }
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

  constructor(id: string, exports: () => unknown, data: object, { events, invalidate, send }: HotServices) {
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
        else this.acceptances.push({ ids: [id], notify: ([module]) => first?.(module as never) })
      },
      dispose: (callback: (data: object) => unknown) => void this.disposers.push(callback),
      prune: (callback: (data: object) => unknown) => void this.pruners.push(callback),
      invalidate: (message?: string, names?: string[]) => invalidate(id, message, names),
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

  stopListening(): void {
    for (const [event, listener] of this.#subscriptions) this.#events.off(event, listener)
  }
}
