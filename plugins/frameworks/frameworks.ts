import type { Plugin } from '../../bundler/public.ts'
import { findPackage, missingTool, readManifest, rootOf } from '../project-tools.ts'
import { reactRefresh } from '../react-refresh.ts'
import type { StylesOptions } from '../styles/styles.ts'

interface Project {
  readonly root: string
  /** The names in the project's `package.json`. */
  readonly dependencies: ReadonlySet<string>
}

export interface FrameworkOptions extends Project {
  readonly isDevelopment: boolean
  readonly css: StylesOptions | undefined
  /** The app is rendered on a server too, so its components must be able to take over that markup. */
  readonly hydrates?: boolean
  /** The frameworks whose own plugin runs. */
  readonly taken?: ReadonlySet<string>
}

type JsxFramework = 'react' | 'preact' | 'solid' | 'vue'

/** JSX can mean only one thing. A framework's Vite plugin settles it; failing that, the first framework listed here. */
const JSX_SIGNS: readonly (readonly [string, JsxFramework])[] = [
  ['@preact/preset-vite', 'preact'],
  ['vite-plugin-solid', 'solid'],
  ['react', 'react'],
  ['react-dom', 'react'],
  ['preact', 'preact'],
  ['solid-js', 'solid'],
  ['vue', 'vue'],
]

/** The plugins for the frameworks that a project depends on. The code of the others is never loaded. */
export async function frameworkPlugins(options: FrameworkOptions): Promise<Plugin[]> {
  const { dependencies, isDevelopment, css, hydrates = false, taken = new Set() } = options
  const isJsxTaken = ['preact', 'solid', 'vue-jsx'].some(name => taken.has(name))
  const jsx = taken.has('react') ? 'react' : isJsxTaken ? undefined : jsxFrameworkOf(options)
  const plugins: Plugin[] = []
  if (jsx === 'react' && isDevelopment) plugins.push(reactRefresh())
  if (jsx === 'preact') plugins.push((await import('./preact.ts')).preact({ isDevelopment }))
  if (jsx === 'solid') plugins.push((await import('./solid.ts')).solid({ isDevelopment, hydrates }))
  if (!taken.has('vue') && (dependencies.has('vue') || dependencies.has('@vitejs/plugin-vue')))
    plugins.push((await import('./vue/vue.ts')).vue({ isDevelopment, ownsJsx: jsx === 'vue' }))
  if (!taken.has('svelte') && (dependencies.has('svelte') || dependencies.has('@sveltejs/vite-plugin-svelte')))
    plugins.push((await import('./svelte/svelte.ts')).svelte({ isDevelopment, css, hydrates }))
  return [...plugins, unlistedFrameworks]
}

/** From version 19, React gives the same warnings and stacks without the source positions of `jsxDev`. */
export function ignoresJsxPositions(project: Project): boolean {
  const folder = jsxFrameworkOf(project) === 'react' && findPackage('react', project.root)
  return Boolean(folder && parseInt(String(readManifest(folder).version)) >= 19)
}

function jsxFrameworkOf({ root, dependencies }: Project): JsxFramework | undefined {
  const listed = JSX_SIGNS.find(([name]) => dependencies.has(name))?.[1]
  // In a workspace, or with no `package.json`, React may be installed without being listed.
  return listed ?? (!dependencies.has('svelte') && findPackage('react', root) ? 'react' : undefined)
}

/** Says what to do about a component that no plugin has compiled. */
const unlistedFrameworks: Plugin = {
  name: 'devsrv:frameworks',
  tracksInputs: true,
  setup(build) {
    build.onTransform({ filter: /\.(vue|svelte)$/, namespace: 'file', order: 'last' }, ({ path, loader }) => {
      if (loader) return undefined
      const name = path.endsWith('.vue') ? 'vue' : 'svelte'
      const { errors = [] } = missingTool(rootOf(build), `A ".${name}" file`, name)
      const text = `A ".${name}" file needs "${name}" among the dependencies in package.json`
      return { errors: errors.map(error => ({ ...error, text })) }
    })
  },
}
