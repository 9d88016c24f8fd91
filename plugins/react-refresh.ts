import { fileURLToPath } from 'node:url'
import {
  applyEdits,
  insert,
  isInPackage,
  mapEdits,
  parseScript,
  type Edit,
  type Plugin,
  type PluginBuild,
} from '../bundler/public.ts'

const RUNTIME = 'devsrv:react-refresh'
const SET_UP = 'devsrv:react-refresh-set-up'

const MAY_NEED_REFRESH = /\$Refresh|createContext\(|Component\b/
const USES_REACT = /from ["'](p?react(\/compat)?|[^"']*\/jsx(-dev)?-runtime)["']|\$RefreshSig\$\(/
const HAS_COMPONENTS = /\$RefreshReg\$\(|extends (\w+\.)?(Pure)?Component\b/

const runtimeFile = (name: string): string => fileURLToPath(new URL(`../client-runtime/${name}.js`, import.meta.url))

/**
 * React Fast Refresh. The compiler marks each component and hook with calls to `$RefreshReg$` and `$RefreshSig$`;
 * this defines those two, and makes a file with components a boundary. What it adds goes after the code, so lines stay.
 */
export function reactRefresh(): Plugin {
  return {
    name: 'react-refresh',
    tracksInputs: true,
    setup(build) {
      if (build.hot) connectRefresh(build, 'react-refresh')
    },
  }
}

/** `runtime` names the file that the marks call, beside which stands its `-set-up`. Preact has one of its own. */
export function connectRefresh(build: PluginBuild, runtime: 'react-refresh' | 'preact-refresh'): void {
  build.initialOptions.reactRefresh = true
  // React looks for the runtime as it loads, so the runtime must run first.
  build.initialOptions.inject = [SET_UP, ...(build.initialOptions.inject ?? [])]

  const [runtimeModule, setUpModule] = [runtime, `${runtime}-set-up`].map(name => ({ path: runtimeFile(name) }))
  build.onResolve({ filter: /^devsrv:react-refresh/ }, ({ path }) => {
    return path === RUNTIME ? runtimeModule : setUpModule
  })

  const candidates = { filter: /(?:)/, stage: 'compiled', contains: MAY_NEED_REFRESH, cacheKey: runtime } as const
  build.onTransform({ ...candidates, test: () => build.environment === 'client' }, ({ path, suffix, contents }) => {
    const hasMarks = /\$Refresh(Reg|Sig)\$\(/.test(contents)
    if (!hasMarks && isInPackage(path)) return
    // A capital letter is all that marks a function as a component, so other code must not become a boundary.
    const isReact = /^(import|export)\b/m.test(contents) && (/\.[jt]sx$/.test(path) || USES_REACT.test(contents))
    if (!isReact) return hasMarks ? { contents: contents + NO_MARKS } : undefined
    const edits = contents.includes('createContext(') ? keepContexts(contents) : []
    const hasComponents = HAS_COMPONENTS.test(contents)
    if (!hasMarks && !hasComponents && edits.length === 0) return
    const signing = contents.includes('@refresh reset') ? SIGN_WITH_RESET : SIGN
    return {
      contents: applyEdits(contents, edits) + FOOTER + signing + (hasComponents ? ACCEPT : ''),
      map: edits.length > 0 ? mapEdits(contents, edits, path + suffix) : undefined,
    }
  })
}

const FOOTER = `
import * as $refresh from "${RUNTIME}";
function $RefreshReg$(type, name) { $refresh.register(type, import.meta.url + " " + name); }
`

const SIGN = 'function $RefreshSig$() { return $refresh.signature(); }\n'

/** The compiler does not act on the comment that asks for state to be reset on each edit. */
const SIGN_WITH_RESET = `function $RefreshSig$() {
  const sign = $refresh.signature();
  return (type, key, reset, hooks) => sign(type, key, true, hooks);
}
`

const ACCEPT = 'import.meta.hot?.accept($refresh.boundary(import.meta.hot));\n'

/** For code that is not React's, and for CommonJS, which an `import` would turn into an ES module. */
const NO_MARKS = '\nfunction $RefreshReg$() {}\nfunction $RefreshSig$() { return type => type; }\n'

/** Turns each top-level `const Theme = createContext(…)` into a call that gives the same context after an edit. */
function keepContexts(code: string): Edit[] {
  return parseScript(code).program.body.flatMap(statement => {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement
    if (declaration?.type !== 'VariableDeclaration') return []
    return declaration.declarations.flatMap(({ id, init }) => {
      if (id.type !== 'Identifier' || init?.type !== 'CallExpression') return []
      const { start, end } = init.callee
      if (!/^(\w+\.)?createContext$/.test(code.slice(start, end))) return []
      return [insert(start, `$refresh.keepContext(import.meta.url + " ${id.name}", `), insert(end, ')')]
    })
  })
}
