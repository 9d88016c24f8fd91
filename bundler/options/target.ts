import type { Settings } from './settings.ts'

type Engine = 'es' | 'chrome' | 'edge' | 'firefox' | 'safari' | 'ios' | 'opera' | 'node' | 'deno'
/** The first version of each engine with a feature, as `major + minor / 100`. An engine left out never had it. */
type Since = Readonly<Partial<Record<Engine, number>>>

const since = (es: number, chrome: number, firefox: number, safari: number, node: number, edge = 79): Since => ({
  es,
  chrome,
  edge: chrome > 79 ? chrome : edge,
  firefox,
  safari,
  ios: safari,
  opera: chrome - (chrome > 68 ? 14 : 13),
  node,
  deno: 1,
})

const ES2015 = since(2015, 51, 53, 10, 6.05, 15)

/** The features that devsrv decides on itself. For the others the compiler has its own table. */
const SINCE = {
  'arbitrary-module-namespace-names': since(2022, 90, 87, 14.01, 16),
  arrow: since(2015, 49, 45, 10, 6, 13),
  bigint: since(2020, 67, 68, 14, 10.04),
  decorators: {},
  'dynamic-import': since(2015, 63, 67, 11.01, 13.02),
  'import-attributes': since(2025, 123, 138, 17.02, 20.1),
  'import-meta': since(2020, 64, 62, 11.01, 10.04),
  'logical-assignment': since(2021, 85, 79, 14, 15),
  'nested-rest-binding': since(2016, 49, 47, 10.01, 6, 14),
  'top-level-await': since(2022, 89, 89, 15, 14.08),
} satisfies Record<string, Since>

/** Each feature of ES2015, with the steps of swc that lower it. */
export const ES2015_STEPS: Readonly<Record<string, readonly string[]>> = {
  'array-spread': ['spread'],
  arrow: ['arrow-functions'],
  class: ['classes'],
  'const-and-let': ['block-scoping'],
  'default-argument': ['parameters'],
  destructuring: ['destructuring'],
  'for-of': ['for-of'],
  generator: ['regenerator'],
  'new-target': ['new-target'],
  'object-extensions': ['shorthand-properties', 'computed-properties', 'object-super'],
  'regexp-sticky-and-unicode-flags': ['sticky-regex', 'unicode-regex'],
  'rest-argument': ['parameters', 'spread'],
  'template-literal': ['template-literals'],
}

/** The later features that can be lowered, by the edition that brought them. */
const EDITIONS: Readonly<Record<number, readonly string[]>> = {
  2016: ['exponent-operator'],
  2017: ['async-await'],
  2018: [
    'async-generator',
    'for-await',
    'object-rest-spread',
    'regexp-dot-all-flag',
    'regexp-lookbehind-assertions',
    'regexp-named-capture-groups',
    'regexp-unicode-property-escapes',
  ],
  2019: ['optional-catch-binding'],
  2020: ['export-star-as', 'nullish-coalescing', 'optional-chain'],
  2021: ['logical-assignment'],
  2022: [
    'class-field',
    'class-private-accessor',
    'class-private-brand-check',
    'class-private-field',
    'class-private-method',
    'class-private-static-accessor',
    'class-private-static-field',
    'class-private-static-method',
    'class-static-blocks',
    'class-static-field',
    'regexp-match-indices',
  ],
  2024: ['regexp-set-notation'],
  2026: ['using'],
}

/** The features of scripts that `supported` takes. */
export const FEATURES: readonly string[] = [
  ...Object.keys({ ...SINCE, ...ES2015_STEPS }),
  ...Object.values(EDITIONS).flat(),
  'from-base64',
  'inline-script',
  'node-colon-prefix-import',
  'node-colon-prefix-require',
]

export type Feature = keyof typeof SINCE

interface EngineVersion {
  readonly engine: string
  readonly version: number
}

type TargetSettings = Pick<Settings, 'target' | 'supported'>

/** Whether the output may use a feature. */
export function supports({ target, supported }: TargetSettings, feature: Feature): boolean {
  // Node 12 gained `import()` after 13 was released.
  const isBackported = (name: string): boolean => feature === 'dynamic-import' && /^node12\.2\d/.test(name)
  return supported?.[feature] ?? target.every(name => isBackported(name) || reaches(name, SINCE[feature]))
}

/** Whether a built-in may keep its `node:`, which `import` and `require` learnt in different versions of Node. */
export function supportsNodePrefix({ target, supported }: TargetSettings, by: 'import' | 'require'): boolean {
  const [backported, first] = by === 'import' ? [12.2, 14.1301] : [14.18, 16]
  const hasIt = ({ engine, version }: EngineVersion): boolean =>
    engine !== 'node' || version >= first || (version >= backported && version < Math.ceil(backported))
  return supported?.[`node-colon-prefix-${by}`] ?? target.map(parseTarget).every(hasIt)
}

/** The features of ES2015 that the output may not use. */
export function missingEs2015({ target, supported }: TargetSettings): string[] {
  const hasAll = target.every(name => reaches(name, ES2015))
  return Object.keys(ES2015_STEPS).filter(feature => !(supported?.[feature] ?? hasAll))
}

/** The target as oxc takes it: from ES2015 up, with one edition at most. Empty when nothing is to be lowered. */
export function oxcTarget({ target, supported = {} }: TargetSettings): string[] {
  const editions = Object.entries(EDITIONS)
    .filter(([, features]) => features.some(name => supported[name] === false))
    .map(([year]) => Number(year) - 1)
  const lowest = new Map<string, string>()
  for (const name of target) {
    const { engine, version } = parseTarget(name)
    const earlier = lowest.get(engine)
    if (!reaches(name, ES2015)) editions.push(2015)
    else if (engine === 'es') editions.push(version)
    else if (!earlier || version < parseTarget(earlier).version) lowest.set(engine, name)
  }
  const edition = Math.min(...editions)
  return [...(edition === Infinity ? [] : [`es${edition}`]), ...lowest.values()]
}

function reaches(name: string, first: Since): boolean {
  const { engine, version } = parseTarget(name)
  return version >= (first[engine as Engine] ?? Infinity)
}

function parseTarget(name: string): EngineVersion {
  if (name === 'esnext') return { engine: 'es', version: Infinity }
  const [, engine = '', major = '0', minor = '0', patch = '0'] =
    /^([a-z]+)(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(name) ?? []
  return { engine, version: name === 'es6' ? 2015 : (Number(major) * 1e4 + Number(minor) * 100 + Number(patch)) / 1e4 }
}
