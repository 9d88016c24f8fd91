import { createHotSession } from '../../dist/bundler/index.js'
import { Registry } from '../../dist/client-runtime/registry.js'

/** A hot session on a project, with what it has sent and reported. */
export async function openSession(t, project, options = {}) {
  const messages = []
  const reports = []
  const session = await createHotSession(
    { absWorkingDir: project.root, ...options },
    { base: '/', transport: 'sse', send: message => messages.push(message), report: report => reports.push(report) },
  )
  t?.teardown(() => session.close())
  await session.output('')
  return {
    session,
    messages,
    reports,
    errors: () => reports.at(-1).problems.errors,
    /** Writes files, or removes those given as null, and gives the messages that pages get for it. */
    async change(files) {
      for (const [file, contents] of Object.entries(files)) {
        if (contents === null) project.remove(file)
        else project.write(file, contents)
      }
      const before = messages.length
      await session.filesChanged(Object.keys(files).map(project.path))
      return messages.slice(before)
    },
  }
}

const dataUrl = code => `data:text/javascript;base64,${Buffer.from(code).toString('base64')}`

/** The page's registry, in Node: it loads the session's own outputs as ES modules, with no server between. */
export function registryOn(session, environment = {}) {
  const read = async url => {
    const { pathname, searchParams } = new URL(url, 'http://localhost')
    return Buffer.from((await session.output(pathname.slice(1), searchParams)).contents).toString()
  }
  const fetch = async id => {
    let code = await read(`/@devsrv/load.js?${new URLSearchParams({ id })}`)
    for (const [url] of code.matchAll(/\/@devsrv\/packs\/[^"]+/g)) code = code.replace(url, dataUrl(await read(url)))
    const delivery = (await import(dataUrl(code))).default
    if (delivery.ids.length === 0) throw new Error(`${id} has build errors`)
    return delivery
  }
  const registry = new Registry({ fetch, createMeta: () => ({}), addStyle() {}, urlOf: path => path, ...environment })
  return {
    registry,
    /** Runs a module as an entry, and gives its exports. */
    async run(id) {
      const delivery = await fetch(id)
      registry.add(delivery)
      await registry.runEntry(delivery.ids)
      const { commonJs, namespace } = registry.modules.get(id).instance
      return commonJs ? commonJs.exports : namespace
    },
  }
}

/** Runs an entry of the project through the hot linker, in this process, and gives its exports. */
export async function runHot(project, entry, options = {}) {
  const { session, errors } = await openSession(undefined, project, { entryPoints: [entry], ...options })
  try {
    if (errors().length > 0) throw Object.assign(new Error(errors()[0].text), { errors: errors() })
    return await registryOn(session).run(entry)
  } finally {
    await session.close()
  }
}
