import type * as Oxc from 'oxc-transform'
import { extend } from '../../extend.ts'
import type { Settings } from '../../options/settings.ts'
import type { CompilerOptions } from '../../options/tsconfig.ts'
import type { Edit } from '../../text/edits.ts'

/** Some libraries take a constant for the fragment, where oxc takes only a name. This one stands in for it. */
const FRAGMENT_MARK = /__devsrv_fragment__/g
/** oxc marks React's own elements as pure whatever it is told. */
const PURE_ELEMENT = /\/\* @__PURE__ \*\/ (?=(React\.createElement|_jsx\w*|_createElement\d*)\()/g
const RUNTIME_IMPORT = /(?<=^import \{ )(\w+ as _\w+(, )?)+(?= \} from ".*\/jsx-(dev-)?runtime";$)/gm

const isConstant = (fragment = ''): boolean => /^(["'\d]|(null|true|false)$)/.test(fragment)

/** The names that the classic runtime calls. The tsconfig's come first. */
export const pragmasOf = (
  compilerOptions: CompilerOptions,
  settings: Settings,
): Record<'factory' | 'fragment', string | undefined> => ({
  factory: compilerOptions.jsxFactory ?? settings.jsxFactory,
  fragment: compilerOptions.jsxFragmentFactory ?? settings.jsxFragment,
})

export function jsxOptions(compilerOptions: CompilerOptions, settings: Settings, refresh: boolean): Oxc.JsxOptions {
  const { jsx, jsxImportSource = settings.jsxImportSource } = compilerOptions
  const common = { refresh, pure: !settings.jsxSideEffects && !settings.ignoreAnnotations, throwIfNamespace: false }
  if (jsx?.startsWith('react-jsx') || (jsx !== 'react' && settings.jsx === 'automatic')) {
    const development = settings.jsxDev || jsx === 'react-jsxdev'
    return extend(common, { runtime: 'automatic' as const, development, importSource: jsxImportSource })
  }
  const { factory, fragment } = pragmasOf(compilerOptions, settings)
  return extend(common, {
    runtime: 'classic' as const,
    pragma: factory,
    pragmaFrag: isConstant(fragment) ? FRAGMENT_MARK.source : fragment,
  })
}

/** What oxc's options cannot ask for, as edits of the code that it made of `source`. */
export function jsxEdits(code: string, source: string, compilerOptions: CompilerOptions, settings: Settings): Edit[] {
  const { fragment = '' } = pragmasOf(compilerOptions, settings)
  return [
    ...(isConstant(fragment) ? replaceAll(code, FRAGMENT_MARK, () => fragment) : []),
    ...(settings.jsxSideEffects ? replaceAll(code, PURE_ELEMENT, () => '') : []),
    ...(settings.bundle ? [] : plainRuntimeNames(code, source)),
  ]
}

/** A lone file is read by people and by other tools, so it calls the runtime by its own names if those are free. */
function plainRuntimeNames(code: string, source: string): Edit[] {
  if (/jsx(s|DEV)?(?![\w./-])|Fragment/.test(source) || code.search(RUNTIME_IMPORT) < 0) return []
  return [
    ...replaceAll(code, RUNTIME_IMPORT, names =>
      names
        .replace(/ as \w+/g, '')
        .split(', ')
        .sort()
        .join(', '),
    ),
    ...replaceAll(code, /\b_(jsx(s|DEV)?|Fragment)\b/g, name => name.slice(1)),
  ]
}

function replaceAll(code: string, pattern: RegExp, change: (text: string) => string): Edit[] {
  return Array.from(code.matchAll(pattern), ({ 0: text, index }) => ({
    start: index,
    end: index + text.length,
    text: change(text),
  }))
}
