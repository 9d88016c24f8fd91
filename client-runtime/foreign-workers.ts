/** A page may start workers from its own origin alone. One from the dev server is started by a script that imports it. */
export function allowWorkersFrom(prefix: string): void {
  const starters = new Map<string, string>()
  for (const name of ['Worker', 'SharedWorker'] as const) {
    if (!(name in globalThis)) continue
    const construct = (
      target: typeof Worker,
      [url, options]: [string | URL, WorkerOptions?],
      derived: Function,
    ): object => {
      const address = String(url)
      if (!address.startsWith(prefix)) return Reflect.construct(target, [url, options], derived)
      const code = `import ${JSON.stringify(address)}`
      if (!starters.has(address))
        starters.set(address, URL.createObjectURL(new Blob([code], { type: 'text/javascript' })))
      return Reflect.construct(target, [starters.get(address), { ...options, type: 'module' }], derived)
    }
    Object.assign(globalThis, { [name]: new Proxy(globalThis[name] as typeof Worker, { construct }) })
  }
}
