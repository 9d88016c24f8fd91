import { connect } from './channel.ts'
import type { BootOptions, Delivery, Pack } from './definition.ts'
import type { Instance, Module } from './instance.ts'
import { Locations } from './locations.ts'
import type { PageError, PageMessage, ServerMessage, UpdateMessage } from './protocol.ts'
import { Registry } from './registry.ts'
import { Styles, swapLink } from './styles.ts'
import { Updater } from './updater.ts'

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
  #waiters: (() => void)[] = []
  #mayEval = true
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
    })
    this.#updater = new Updater(this.#registry, {
      send: (event, data) => this.#send({ type: 'custom', event, data }),
      schedule: () => this.#enqueue(() => this.#rerun([], false)),
      onPruned: id => this.#styles.remove(id),
      onImportsChanged: () => this.#styles.sort(this.#registry.roots),
    })
    const channel = connect({
      url: locations.runtime,
      transport: options.transport,
      version: () => ({ session, update: this.#lastReceived }),
      onMessage: message => this.#receive(message),
      onConnection: isOpen => this.#updater.events.emit(isOpen ? 'vite:ws:connect' : 'vite:ws:disconnect', {}),
    })
    this.#send = message => channel.send(message)
    addEventListener('error', event => this.#reportUncaught(event.error ?? event.message))
    addEventListener('unhandledrejection', event => this.#reportUncaught(event.reason))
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
      case 'reload':
        return this.#reload()
      case 'links':
        return this.#enqueue(() => this.#swapPublicSheets(message.links))
      case 'custom':
        return this.#updater.events.emit(message.event, message.data)
    }
  }

  #enqueue(work: () => Promise<void>): void {
    this.#queue = this.#queue
      .then(() => (this.#isReloading ? undefined : work()))
      .catch((error: unknown) => {
        // The page's modules are in an unknown state.
        console.error(error)
        this.#reload()
      })
  }

  async #apply(message: UpdateMessage): Promise<void> {
    const { modules, hasFailed } = this.#registry
    const running = (ids: readonly string[]): Module[] =>
      ids.flatMap(id => (modules.get(id)?.instance ? (modules.get(id) ?? []) : []))
    const isReplaced = message.reload.includes(this.#options.host ?? '') || running(message.reload).length > 0
    if (isReplaced || (hasFailed && message.changed.length > 0)) return this.#reload()

    if (message.code) this.#registry.replace(await this.#compile(message))
    for (const [id, css] of Object.entries(message.styles)) {
      this.#registry.restyle(id, css)
      this.#styles.replace(id, css)
    }
    const changed = running(message.changed)
    for (const module of changed) {
      if (!this.#registry.isComplete(module)) this.#registry.add(await this.#fetch(module.id, false))
    }
    this.#update = message.update
    this.#wakeWaiters()

    await this.#rerun(changed, message.expectsReload, [...Object.keys(message.styles), ...message.links], async () => {
      await this.#updater.prune(running(message.pruned))
      for (const id of message.pruned) this.#registry.forget(id)
      await Promise.all(message.links.map(swapLink))
    })
  }

  async #rerun(
    changed: Module[],
    isReloadKnown: boolean,
    sheets: string[] = [],
    finish?: () => Promise<void>,
  ): Promise<void> {
    const timestamp = Date.now()
    const describe = (type: string) => (path: string) => ({ type, path, acceptedPath: path, timestamp })
    const updates = [...changed.map(({ id }) => id).map(describe('js-update')), ...sheets.map(describe('css-update'))]
    this.#updater.events.emit('vite:beforeUpdate', { type: 'update', updates })
    const deadEnd = await this.#updater.rerun(changed)
    if (deadEnd) {
      if (!isReloadKnown) this.#send({ type: 'reloading', ...deadEnd })
      return this.#reload()
    }
    await finish?.()
    this.#updater.events.emit('devsrv:render', {})
    // A framework may render in a microtask, and is done before anyone hears that the update is.
    await Promise.resolve()
    this.#updater.events.emit('vite:afterUpdate', { type: 'update', updates })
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
    if (errors.length > 0)
      this.#updater.events.emit('vite:error', { type: 'error', err: { message: errors[0].text, stack: '' } })
    else if (this.#options.isBlocked) return this.#reload()
    else this.#errorsCleared++
    this.#wakeWaiters()
    if (wasShowing || errors.length > 0) {
      void import('./overlay.ts').then(overlay => overlay.showErrors(this.#errors, this.#locations.runtime))
    }
  }

  #reportUncaught(error: unknown): void {
    const stack = error instanceof Error ? (error.stack ?? '') : ''
    this.#send({ type: 'uncaught', message: String(error), stack })
  }

  #reload(): void {
    if (this.#isReloading) return
    this.#isReloading = true
    this.#updater.events.emit('vite:beforeFullReload', { type: 'full-reload' })
    location.reload()
  }
}
