import type { Plugin } from '../bundler/public.ts'

const NAMESPACE = 'global'

/** The `globals` option: `{ react: 'React' }` makes an import of "react" read the global `React`. */
export const globalsPlugin: Plugin = {
  name: 'globals',
  tracksInputs: true,
  setup(build) {
    const globals = build.initialOptions.globals ?? {}
    const names = Object.keys(globals)
    if (names.length === 0) return
    const filter = new RegExp(`^(${names.map(name => name.replace(/[^\w]/g, '\\$&')).join('|')})$`)

    build.onResolve({ filter }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path, namespace: NAMESPACE, sideEffects: false },
    )

    // As CommonJS, whatever the global holds can be imported by name, as the default or with `require`.
    build.onLoad({ filter, namespace: NAMESPACE }, ({ path }) => {
      const properties = globals[path].split('.')
      if (properties.some(property => !/^[\p{ID_Continue}$-]+$/u.test(property)))
        return { errors: [{ id: 'invalid-global', text: `"${globals[path]}" is not a name such as "React" or "a.b"` }] }
      const missing = `"${path}" is read from the global "${globals[path]}", which is not defined. Load its script first.`
      return {
        contents: `
          var value = globalThis${properties.map(property => `?.[${JSON.stringify(property)}]`).join('')}
          if (value === undefined) throw new Error(${JSON.stringify(missing)})
          module.exports = value`,
      }
    })
  },
}
