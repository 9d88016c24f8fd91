// The options of an app's server side, of what a build ships, and of a library.
import { group, kinds, option } from '../../bundler/index.ts'

const { boolean, callback, either, listOf, oneOf, recordOf, regExp, string } = kinds

const PATTERN = either(string, regExp)
const PACKAGES = either(boolean, either(PATTERN, listOf(PATTERN)))

export const SERVER_SIDE_OPTIONS = {
  ssr: option(
    group({ noExternal: option(PACKAGES), external: option(PACKAGES), conditions: option(listOf(string)) }),
    'Which packages the server side compiles, and which it leaves to Node',
  ),
  ssrManifest: option(either(boolean, string), 'Write which files each module needs in a page', {
    placeholder: 'FILE',
    advanced: true,
  }),
  api: option(
    group({ entry: option(string), prefix: option(string) }, 'entry'),
    'A module that answers requests under start',
  ),
  prerender: option(
    group({ entry: option(string), routes: option(listOf(string)) }, 'entry', 'routes'),
    'Routes that a build writes as finished pages',
  ),
}

export const SHIPPING_OPTIONS = {
  typecheck: option(boolean, "Check types with the project's tsc or vue-tsc"),
  polyfills: option(boolean, 'Add the parts of core-js that the code uses and the targets lack', { advanced: true }),
  nonce: option(string, 'The nonce of every script and style, or a placeholder for it', {
    placeholder: 'TEXT',
    advanced: true,
  }),
  integrity: option(boolean, 'Have browsers check the hash of every script and sheet', { advanced: true }),
  licenses: option(either(boolean, string), 'Write the licences of the bundled packages', {
    placeholder: 'FILE',
    advanced: true,
  }),
  debugIds: option(boolean, 'Give each script and its source map one id', { advanced: true }),
  budget: option(recordOf(kinds.integer(0, 2 ** 40)), 'The most gzipped bytes for the outputs that match each glob', {
    flag: false,
  }),
}

export const LIBRARY_FORMAT = oneOf('esm', 'cjs', 'umd', 'iife')

export const LIBRARY = group({
  entry: option(either(string, either(listOf(string), recordOf(string)))),
  formats: option(listOf(LIBRARY_FORMAT)),
  name: option(string),
  fileName: option(either(string, callback<(format: string, entryName: string) => string>())),
  cssFileName: option(string),
  globals: option(either(recordOf(string), callback<(specifier: string) => string>())),
  preserveModules: option(boolean),
  declarations: option(boolean),
  /** Off, dependencies are bundled unless `external` names them. */
  externalDependencies: option(boolean),
})
