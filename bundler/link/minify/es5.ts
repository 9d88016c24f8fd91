import { ES2015_STEPS, missingEs2015 } from '../../options/target.ts'
import { KEEP_ATTRIBUTES, LEAVE_JSX, runSwc, SCRIPT_PARSER, type SwcOutput } from '../../compile/transpile/swc.ts'
import type { Settings } from '../../options/settings.ts'

/**
 * oxc stops at ES2015, so swc lowers the rest. It does so for a whole chunk: that covers the linker's own code and
 * what the minifier writes, and gives the chunk one copy of each helper.
 */
export function lowerToEs5(code: string, settings: Settings): Promise<SwcOutput> {
  const steps = new Set(missingEs2015(settings).flatMap(feature => ES2015_STEPS[feature]))
  return runSwc(code, {
    env: { targets: { chrome: '999' }, include: [...steps].map(step => `transform-${step}`) },
    minify: settings.minifyWhitespace,
    jsc: {
      parser: SCRIPT_PARSER,
      transform: LEAVE_JSX,
      experimental: KEEP_ATTRIBUTES,
      minify: settings.minifyWhitespace ? { compress: false, mangle: false, format: { comments: 'some' } } : undefined,
    },
  })
}
