import * as api from './api/index.ts'

export * from './api/index.ts'
export { defineConfig } from './config/define.ts'
export * from './dev/index.ts'
export type { ConfigContext, ConfigExport } from './config/define.ts'
export type { Config } from './config/options.ts'
export * from '../bundler/public.ts'
export type * from './released-types.ts'

const whole = { ...api }

/** For `import esbuild from 'devsrv'`, which works with esbuild because that is CommonJS. */
export default Object.assign(whole, { default: whole })
