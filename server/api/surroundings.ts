import type { Surroundings } from '../../bundler/index.ts'
import { globalsPlugin } from '../../plugins/globals.ts'

/** The options of the API that are written as plugins. */
export const SURROUNDINGS: Surroundings = { builtIns: [globalsPlugin] }
