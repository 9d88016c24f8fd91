import type { BootOptions, Delivery } from './definition.ts'
import { Locations } from './locations.ts'
import { Page } from './page.ts'
import { Registry } from './registry.ts'

let page: Page | undefined

/** Called by the script of each entry. A page's entries share one registry, and so their modules. */
export function boot(options: BootOptions, delivery: Delivery): Promise<void> | undefined {
  if (typeof document === 'undefined') return bootWorker(options, delivery)
  page ??= new Page(options, delivery)
  return page.run(delivery)
}

/** A worker takes no updates: the page that started it reloads instead. */
function bootWorker(options: BootOptions, delivery: Delivery): Promise<void> | undefined {
  const locations = new Locations(options)
  const whole = (fetched: Delivery): Delivery => {
    if (fetched.ids.length === 0) throw new Error('The worker cannot run while the build has errors')
    return fetched
  }
  const registry = new Registry({
    fetch: id => locations.fetch(id).then(whole),
    createMeta: instance => locations.metaOf(instance.module.id),
    addStyle: () => {},
    urlOf: path => locations.urlOf(path),
    locate: (address, from) => locations.locate(address, from),
  })
  registry.add(whole(delivery))
  return registry.runEntry(delivery.ids)
}
