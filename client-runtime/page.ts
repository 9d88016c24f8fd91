import { connect } from './channel.ts'
import type { BootOptions, Delivery, Pack } from './definition.ts'
import type { Instance, Module } from './instance.ts'
import { Locations } from './locations.ts'
import type { PageError, PageMessage, ServerMessage, UpdateMessage } from './protocol.ts'
import { Registry } from './registry.ts'
import { Styles, swapLink } from './styles.ts'
import { Updater } from './updater.ts'
import { errorPayload, updatePayload } from './vite-events.ts'
import { allowWorkersFrom } from './foreign-workers.ts'
import type { ErrorKind } from './overlay.ts'
import { onUncaught } from './uncaught.ts'

/** The runtime of one page: it keeps the page's modules in step with the server's. */
export class Page {
  readonly #options: BootOptions
  readonly #locations: Locations
  readonly #registry: Registry
  readonly #updater: Updater
  readonly #styles: Styles
  readonly #send: (message: PageMessage) => void
  readonly #session: string
  readonly #firstUpdate: number
  /** The last update whose definitions are in the registry. */
  #update: number
  #lastReceived: number
  #errors: readonly PageError[] = []
  #errorsCleared = 0
  #queue: Promise<void> = Promise.resolve()
  /** How much of the queue has not begun. */
  #queued = 0
  #waiters: (() => void)[] = []
  // A page with a nonce has a policy, which would report the attempt.
  #mayEval = !document.querySelector('[nonce]')
  /** The update under which an error at run time is shown, or is about to be. */
  #failedAt: number | undefined
  /** The answer may wait for a scan, and a browser has few connections. */
  #isExplaining = false
  #isReloading = false

  constructor(options: BootOptions, { session, update }: Delivery) {
    this.#options = options
    this.#session = session
    this.#firstUpdate = this.#update = this.#lastReceived = update
    const locations = (this.#locations = new Locations(options))
    this.#styles = new Styles(css => locations.localise(css))
    this.#registry = new Registry({
      fetch: id => this.#fetch(id, true),
      createMeta: instance => this.#metaFor(instance),
      addStyle: (id, css) => this.#styles.add(id, css),
      urlOf: path => locations.urlOf(path),
      locate: (address, from) => locations.locate(address, from),
    })
    this.#updater = new Updater(this.#registry, {
      send: (event, data) => this.#send({ type: 'custom', event, data }),
      schedule: () => this.#enqueue(() => this.#rerun([])),
      onPruned: id => this.#styles.remove(id),
      onImportsChanged: () => this.#styles.sort(this.#registry.roots),
    })
    const channel = connect({
      url: locations.runtime,
      transport: options.transport,
      version: () => ({ session, update: this.#lastReceived }),
      onMessage: message => this.#receive(message),
      onConnection: isOpen => void this.#updater.events.emit(isOpen ? 'vite:ws:connect' : 'vite:ws:disconnect', {}),
    })
    this.#send = message => channel.send(message)
    onUncaught((error, isPlain) => void this.#reportUncaught(error, isPlain).catch(() => {}))
    if (!locations.runtime.startsWith(`${location.origin}/`)) allowWorkersFrom(locations.runtime)
  }

  run(delivery: Delivery): Promise<void> | undefined {
    if (delivery.session !== this.#session || delivery.update < this.#firstUpdate) return void this.#reload()
    if (delivery.update > this.#update)
      return this.#until(() => this.#update >= delivery.update).then(() => this.run(delivery))
    this.#registry.add(delivery)
    return this.#registry.runEntry(delivery.ids)
  }

  #metaFor(instance: Instance): object {
    return { ...this.#locations.metaOf(instance.module.id), hot: this.#updater.contextFor(instance) }
  }

  /** While the module has errors, this waits for their fix. */
  async #fetch(id: string, catchesUp: boolean): Promise<Delivery> {
    for (;;) {
      const cleared = this.#errorsCleared
      const delivery = await this.#locations.fetch(id)
      if (delivery.session !== this.#session) this.#reload()
      else if (delivery.ids.length > 0) {
        if (catchesUp) await this.#until(() => this.#update >= delivery.update)
        return delivery
      }
      await this.#until(() => this.#errorsCleared > cleared && !this.#isReloading)
    }
  }

  async #until(condition: () => boolean): Promise<void> {
    while (!condition()) await new Promise<void>(wake => this.#waiters.push(wake))
  }

  #wakeWaiters(): void {
    for (const wake of this.#waiters.splice(0)) wake()
  }

  #receive(message: ServerMessage): void {
    switch (message.type) {
      case 'hello':
        if (message.session !== this.#session) this.#reload()
        return
      case 'update':
        if (message.update <= this.#lastReceived) return
        if (message.update > ++this.#lastReceived) return this.#reload()
        return this.#enqueue(() => this.#apply(message))
      case 'errors':
        return this.#showErrors(message.errors)
      case 'type-errors':
        return this.#show(message.errors, 'types')
      case 'reload':
        return this.#reload()
      case 'links':
        return this.#enqueue(() => this.#swapPublicSheets(message.links))
      case 'custom':
        return this.#announce(message.event, message.data)
    }
  }

  /** An event keeps its place among the updates, but does not wait for one under way, which may be waiting for it. */
  #announce(event: string, data: unknown): void {
    const emit = async (): Promise<void> => void this.#updater.events.emit(event, data)
    if (this.#queued > 0) this.#enqueue(emit)
    else void emit()
  }

  #enqueue(work: () => Promise<void>): void {
    this.#queued++
    this.#queue = this.#queue
      .then(() => {
        this.#queued--
        return this.#isReloading ? undefined : work()
      })
      .catch((error: unknown) => {
        // The page's modules are in an unknown state.
        console.error(error)
        this.#reload()
      })
  }

  async #apply(message: UpdateMessage): Promise<void> {
    const isReplaced = message.reload.includes(this.#options.host ?? '') || this.#running(message.reload).length > 0
    if (isReplaced) return this.#reload()
    if (this.#registry.hasFailed && message.changed.length > 0)
      return this.#reload(message.changed, 'the app had thrown before it had started')
    if (this.#failedAt !== undefined && this.#errors.length === 0) this.#show([], 'run')
    this.#failedAt = undefined

    if (message.code) this.#registry.replace(await this.#compile(message))
    for (const [id, css] of Object.entries(message.styles)) {
      this.#registry.restyle(id, css)
      this.#styles.replace(id, css)
    }
    const changed = this.#running(message.changed)
    for (const module of changed) {
      if (!this.#registry.isComplete(module)) this.#registry.add(await this.#fetch(module.id, false))
    }
    this.#update = message.update
    this.#wakeWaiters()

    await this.#rerun(changed, message)
  }

  /** There is no message for an `invalidate()` that came outside any update. */
  async #rerun(changed: readonly Module[], message?: UpdateMessage): Promise<void> {
    const { events } = this.#updater
    const boundaries = this.#updater.boundariesFor(changed)
    const payload = updatePayload(boundaries ?? [], message)
    if (boundaries) await events.emit('vite:beforeUpdate', payload)
    const deadEnd = await this.#updater.rerun(changed)
    if (deadEnd) {
      if (!message?.expectsReload) this.#send({ type: 'reloading', ...deadEnd })
      return this.#reload()
    }
    if (message) {
      await this.#updater.prune(this.#running(message.pruned))
      for (const id of message.pruned) this.#registry.forget(id)
      await Promise.all(message.links.map(swapLink))
    }
    // A framework may render in a microtask, and is done before anyone hears that the update is.
    await events.emit('devsrv:render', {})
    void events.emit('vite:afterUpdate', payload)
  }

  #running(ids: readonly string[]): Module[] {
    return ids.flatMap(id => this.#registry.modules.get(id) ?? []).filter(module => module.instance)
  }

  async #compile({ code, url }: UpdateMessage): Promise<Pack> {
    const address = this.#locations.absolute(url)
    if (this.#mayEval) {
      try {
        // oxlint-disable-next-line no-eval -- The code is in the message so that an update needs no second request.
        return (0, eval)(`"use strict";${code}\n//# sourceURL=${address}\n//# sourceMappingURL=${address}.map`) as Pack
      } catch (error) {
        if (!(error instanceof EvalError)) throw error
        this.#mayEval = false
      }
    }
    return ((await import(address)) as { default: Pack }).default
  }

  /** A sheet that came by `@import` or `fetch` has no link to swap. */
  async #swapPublicSheets(paths: readonly string[]): Promise<void> {
    const pathOf = (url: string): string => decodeURIComponent(new URL(url, location.href).pathname)
    const linked = [...document.styleSheets].flatMap(({ href }) => (href?.includes('://') ? pathOf(href) : []))
    if (!paths.every(path => linked.includes(pathOf(path)))) return this.#reload()
    await Promise.all(paths.map(swapLink))
  }

  #showErrors(errors: readonly PageError[]): void {
    const wasShowing = this.#errors.length > 0
    this.#errors = errors
    if (errors.length > 0) void this.#updater.events.emit('vite:error', errorPayload(errors[0]))
    else if (this.#options.isBlocked) return this.#reload([], 'the page was opened while the build had errors')
    else this.#errorsCleared++
    this.#wakeWaiters()
    if (wasShowing || errors.length > 0) this.#show(errors, 'build')
  }

  #show(errors: readonly PageError[], kind: ErrorKind): void {
    if (this.#options.overlay === false) return
    void import('./overlay.ts').then(overlay => overlay.showErrors(errors, kind, this.#locations.runtime))
  }

  /** The first error is shown, for the others often follow from it. */
  async #reportUncaught(error: unknown, isPlain: boolean): Promise<void> {
    const stack = error instanceof Error ? (error.stack ?? '') : ''
    const uncaught = { type: 'uncaught', message: String(error), stack } as const
    this.#send(uncaught)
    if (!isPlain || (this.#options.overlay ?? true) !== true) return
    if (this.#isExplaining || (this.#failedAt !== undefined && document.querySelector('devsrv-overlay'))) return
    const update = (this.#failedAt = this.#lastReceived)
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(uncaught) }
    this.#isExplaining = true
    const response = await fetch(`${this.#locations.runtime}explain`, request).finally(
      () => (this.#isExplaining = false),
    )
    const explained = (await response.json()) as PageError
    const isCurrent = this.#failedAt === update && this.#errors.length === 0
    if (isCurrent && !document.querySelector('devsrv-overlay')) this.#show([explained], 'run')
  }

  /** With a reason, the server could not have known. */
  #reload(chain: readonly string[] = [], reason?: string): void {
    if (this.#isReloading) return
    if (reason) this.#send({ type: 'reloading', chain: chain.slice(0, 1), reason })
    this.#isReloading = true
    const payload = { type: 'full-reload', path: '*' }
    void this.#updater.events.emit('vite:beforeFullReload', payload).then(() => location.reload())
  }
}
