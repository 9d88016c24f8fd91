export { createKit, type Kit, type KitBuild, type KitFiles, type KitOptions } from './testing/kit.ts'
export type { TransformedText } from './testing/hooks.ts'
export type { EditResult, PageEvent } from './testing/dev.ts'
export type { HookCall } from '../bundler/index.ts'
