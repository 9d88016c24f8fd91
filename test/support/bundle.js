import { build, context } from 'devsrv'
import { createProject } from './project.js'

const defaultsFor = project => ({ absWorkingDir: project.root, bundle: true, format: 'cjs', logLevel: 'silent' })

/** A project with `build` and `context` bound to its folder. They bundle quietly, as CommonJS. */
export function createBuildProject(t, files, projectOptions) {
  const project = createProject(t, files, projectOptions)
  return {
    ...project,
    build: options => build({ ...defaultsFor(project), ...options }),
    async context(options) {
      const created = await context({ ...defaultsFor(project), ...options })
      t.teardown(() => created.dispose())
      return created
    },
  }
}

/** Runs CommonJS code, and gives its exports. */
export function exportsOf(code) {
  const module = { exports: {} }
  new Function('module', 'exports', code)(module, module.exports)
  return module.exports
}

/** What a promise is rejected with. */
export const failureOf = promise =>
  promise.then(
    () => Promise.reject(new Error('It did not fail')),
    error => error,
  )

export const pluginOf = (setup, name = 'probe') => ({ name, setup })

/** Makes each module long enough to be a slice of its own for the minifier. */
export const padding = {
  name: 'padding',
  setup: build =>
    build.onTransform({ filter: /js$/ }, ({ contents }) => ({
      contents: `${contents}\n;globalThis.padded = /*${' '.repeat(260_000)}*/ true`,
    })),
}
