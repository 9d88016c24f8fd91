import type { Plugin } from '../../bundler/index.ts'

/** The browsers of Baseline Widely Available, as Vite 8 lists them. */
const BASELINE = ['chrome111', 'edge111', 'firefox114', 'ios16.4', 'safari16.4']

/** A plugin rather than a default, so that it also yields to a `target` that a user's plugin sets. */
export const defaultCssTarget: Plugin = {
  name: 'devsrv:css-target',
  setup({ initialOptions }) {
    if (initialOptions.target === undefined) initialOptions.cssTarget ??= [...BASELINE]
  },
}
