import type * as Lightning from 'lightningcss'
import type { Settings } from '../options/settings.ts'

type Browser = keyof Lightning.Targets

const BROWSERS: Readonly<Record<string, Browser | undefined>> = {
  chrome: 'chrome',
  edge: 'edge',
  firefox: 'firefox',
  ie: 'ie',
  ios: 'ios_saf',
  opera: 'opera',
  safari: 'safari',
}

const version = (major: number, minor = 0, patch = 0): number => (major << 16) | (minor << 8) | patch

/** The first version of each browser with a feature that we lower ourselves, or must know about. */
const FIRST_VERSIONS: Readonly<Record<string, Lightning.Targets | undefined>> = {
  nesting: since({ chrome: 120, firefox: 117, opera: 106, safari: [17, 2] }),
  'is-pseudo-class': since({ chrome: 88, firefox: 78, opera: 75, safari: [14, 0] }),
  hwb: since({ chrome: 101, firefox: 96, opera: 87, safari: [15, 0] }),
  'modern-rgb-hsl': since({ chrome: 66, firefox: 52, opera: 53, safari: [12, 2] }),
  'color-mix': since({ chrome: 111, firefox: 113, opera: 97, safari: [16, 2] }),
}

function since(first: { chrome: number; firefox: number; opera: number; safari: [number, number] }): Lightning.Targets {
  const [chrome, safari] = [version(first.chrome), version(...first.safari)]
  return { chrome, edge: chrome, firefox: version(first.firefox), opera: version(first.opera), safari, ios_saf: safari }
}

/** The names of the `supported` option, as lightningcss calls them. */
const FLAGS: Readonly<Record<string, readonly (keyof typeof Lightning.Features)[]>> = {
  'color-functions': ['ColorFunction', 'OklabColors', 'LabColors', 'P3Colors'],
  'gradient-double-position': ['DoublePositionGradients'],
  'hex-rgba': ['HexAlphaColors'],
  'media-range': ['MediaRangeSyntax', 'MediaIntervalSyntax'],
  'modern-rgb-hsl': ['SpaceSeparatedColorNotation'],
}

/** Targets that are not browsers, such as `es2020` and `node20`, say nothing about CSS. */
function browsersOf(settings: Settings): Lightning.Targets {
  const browsers: Lightning.Targets = {}
  for (const target of settings.cssTarget) {
    const [, name = '', major, minor = 0, patch = 0] = /^([a-z]+)(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(target) ?? []
    const browser = BROWSERS[name]
    if (browser) browsers[browser] = Math.min(browsers[browser] ?? Infinity, version(+major, +minor, +patch))
  }
  return browsers
}

export function isSupported(feature: string, settings: Settings): boolean {
  const first = FIRST_VERSIONS[feature]
  const hasIt = ([browser, used]: [string, number]): boolean => used >= (first?.[browser as Browser] ?? Infinity)
  return settings.supported?.[feature] ?? (!first || Object.entries(browsersOf(settings)).every(hasIt))
}

export const needsLowering = (settings: Settings): boolean =>
  Object.keys(browsersOf(settings)).length > 0 || Object.values(settings.supported ?? {}).includes(false)

export function loweringOptions(
  settings: Settings,
  features: typeof Lightning.Features,
): { targets: Lightning.Targets | undefined; include: number; exclude: number } {
  const { supported = {} } = settings
  const flagsOf = (answer: boolean): number =>
    Object.entries(FLAGS)
      .flatMap(([name, flags]) => (supported[name] === answer ? flags : []))
      .reduce((all, flag) => all | features[flag], 0)
  const browsers = browsersOf(settings)
  return {
    targets: Object.keys(browsers).length > 0 ? browsers : undefined,
    include: flagsOf(false),
    // The stand-in for `light-dark()` has no colour at all unless a compiled sheet sets `color-scheme`.
    exclude: flagsOf(true) | features.LightDark,
  }
}
