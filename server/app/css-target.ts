import { listTargets, type Plugin } from '../../bundler/index.ts'

/** The browsers of Baseline Widely Available, as Vite 8 lists them. */
const BASELINE = ['chrome111', 'edge111', 'firefox114', 'ios16.4', 'safari16.4']

/** The first Chrome, Firefox and Safari that ran each edition. */
const BY_EDITION: Readonly<Record<string, readonly [number, number, number] | undefined>> = {
  es5: [23, 21, 6],
  es6: [51, 54, 10],
  es2015: [51, 54, 10],
  es2016: [52, 54, 10.1],
  es2017: [58, 54, 11],
  es2018: [64, 78, 12],
  es2019: [73, 78, 12.1],
  es2020: [80, 80, 14],
  es2021: [85, 80, 14.1],
  es2022: [94, 93, 16.4],
}

/** An edition stands for the browsers of its time, and never for newer ones than no target does. */
function browsersFor(target: string): string[] {
  if (!/^es\d/.test(target)) return /^(chrome|edge|firefox|ie|ios|opera|safari)\d/.test(target) ? [target] : []
  const [chrome, firefox, safari] = BY_EDITION[target] ?? []
  return chrome ? [`chrome${chrome}`, `firefox${firefox}`, `safari${safari}`, `ios${safari}`] : BASELINE
}

export const browsersOf = (target: string | string[] | undefined): string[] =>
  target === undefined ? [...BASELINE] : listTargets(target).flatMap(browsersFor)

/** A plugin rather than a default, so that it also yields to a `target` that a user's plugin sets. */
export const defaultCssTarget: Plugin = {
  name: 'devsrv:css-target',
  setup({ initialOptions }) {
    initialOptions.cssTarget ??= browsersOf(initialOptions.target)
  },
}
