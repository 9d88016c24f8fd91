// The options that say how scripts are compiled.
import { isDefinable, isDefineKey } from '../../../../bundler/index.ts'
import { injectCode, jsxInject, loaderFor } from '../../../../plugins/script-options.ts'
import type { ViteConfig } from '../../../../plugins/vite/project.ts'
import { inBuilds, needless, refused, same, translated, type Row, type Setting, type Translation } from './row.ts'

export const SCRIPT_ROWS: readonly Row[] = [
  translated(
    'optimizeDeps.{esbuildOptions,rollupOptions.transform}.define',
    '`define`, under `start`',
    (table, setting) => setting.command === 'start' && define(table, setting),
  ),
  translated('build.rollupOptions.transform.inject', '`inject`', inject),
  translated('define {esbuild,oxc}.define', '`define`. A value may be any expression', define),
  same('esbuild.{jsx,jsxFragment,jsxSideEffects,keepNames,drop,dropLabels,pure,supported,tsconfigRaw}'),
  inBuilds(same('esbuild.{charset,legalComments,lineLimit,treeShaking,ignoreAnnotations}')),
  inBuilds(same('esbuild.{minifyIdentifiers,minifySyntax,minifyWhitespace,mangleProps,reserveProps,mangleQuoted}')),
  translated('esbuild.jsxFactory oxc.jsx.pragma', '`jsxFactory`', (jsxFactory, { options }) => ({
    jsxFactory,
    // Vite's own default is the classic runtime, up to version 7.
    ...(options.esbuild?.jsxFactory && !options.esbuild.jsx && { jsx: 'transform' }),
  })),
  translated('oxc.jsx.pragmaFrag', '`jsxFragment`', jsxFragment => ({ jsxFragment })),
  translated('oxc.jsx', '`jsx`', mode => mode === 'preserve' && { jsx: 'preserve' }),
  translated('oxc.jsx.runtime', '`jsx`', runtime => ({ jsx: runtime === 'classic' ? 'transform' : runtime })),
  translated('oxc.jsx.pure', '`jsxSideEffects`', isPure => ({ jsxSideEffects: !isPure })),
  translated(
    'esbuild.jsxImportSource oxc.jsx.importSource',
    '`jsxImportSource`',
    jsxImportSource => jsxImportSource !== 'react' && { jsxImportSource },
  ),
  translated('{esbuild,oxc}.jsxInject', 'Put at the top of each `.jsx` and `.tsx` file', code => ({
    plugins: [jsxInject(code)],
  })),
  translated(
    'esbuild.loader',
    'The loader of the files that `include` and `exclude` choose',
    (loader, { options }) => ({
      plugins: [loaderFor(loader, options.esbuild)],
    }),
  ),
  translated(
    '{esbuild,oxc}.target',
    '`target`, under `start`',
    (target, { command }) => command === 'start' && { target },
  ),
  translated('legacy.inconsistentCjsInterop', '`cjsInterop`', isOn => isOn && { cjsInterop: 'babel' }),
  translated(
    'optimizeDeps.{esbuildOptions,rollupOptions}.plugins',
    "Not run, since packages go through the app's plugins. A warning, unless a plugin set them",
    (_, { isFromPlugin, refuse }) => !isFromPlugin && refuse("Packages go through the app's own plugins"),
  ),

  needless('optimizeDeps', 'Packages are not bundled beforehand'),
  needless('{esbuild,oxc}.{include,exclude}', 'What plugins leave of TypeScript and JSX is always compiled'),
  needless(
    'esbuild.jsxDev oxc.{jsxRefreshInclude,jsxRefreshExclude} oxc.jsx.{development,refresh}',
    'They follow from the command and the framework',
  ),
  needless(
    'esbuild.{logLevel,logLimit,logOverride,sourcemap} oxc.jsx.throwIfNamespace',
    "They are about that compiler's messages and maps",
  ),

  refused('oxc.{decorator,typescript}', 'Set them in the tsconfig'),
]

/** An expression that is neither JSON nor a name becomes an injected variable. */
function define(table: ViteConfig, { refuse }: Setting): Translation {
  const define: Record<string, string> = {}
  const lines: string[] = []
  for (const [name, value] of Object.entries(table)) {
    const code = typeof value === 'string' ? value.trim() || 'undefined' : String(JSON.stringify(value))
    if (!isDefineKey(name)) refuse('A key is a name, or names joined by dots', name)
    else if (isDefinable(code)) define[name] = code
    else {
      define[name] = `__defined_${name.replace(/\W/g, '_')}`
      lines.push(`export const ${define[name]} = /* @__PURE__ */ (() => (${code}))()`)
    }
  }
  return {
    define,
    plugins: lines.length > 0 ? [injectCode(`define/${Object.keys(table).join()}`, lines.join('\n'))] : [],
  }
}

/** A global becomes the default export of a module, or the export that a pair names. */
function inject(table: Record<string, string | [string, string]>): Translation {
  const lines = Object.entries(table).map(([global, source]) => {
    const [specifier, name] = typeof source === 'string' ? [source, 'default'] : source
    const clause = name === '*' ? `* as ${JSON.stringify(global)}` : `{ ${name} as ${JSON.stringify(global)} }`
    return `export ${clause} from ${JSON.stringify(specifier)}`
  })
  return { plugins: [injectCode('globals', lines.join('\n'))] }
}
