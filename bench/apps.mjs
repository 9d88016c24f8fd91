// The apps that can be raced. Each shows `part N` in `#labelN` once its last part has run.
import * as libraries from './app-libraries.mjs'
import * as three from './app-three.mjs'
import * as components from './app.mjs'

/** `total` is the default of `--modules`. An app with no `component` to edit is only built. */
export const APPS = {
  components: { ...components, total: 1000, unit: 'components' },
  libraries: { ...libraries, total: 30, unit: 'components on Material UI, Lucide and three' },
  three: { ...three, total: 10, unit: 'copies of three' },
}
