// The few plugins that are known by name: each asks for a job that a built-in does, or takes one over.
import { handlerOf, type ViteConfig, type VitePlugin } from './project.ts'

const isReact = ({ name }: VitePlugin): boolean => /^vite:react([-:]|$)/.test(name)

/** The built-in Tailwind scans only what an edit changed. */
export const isLeftToBuiltIn = ({ name }: VitePlugin): boolean => name.startsWith('@tailwindcss/vite:')

/** The `paths` of a tsconfig apply anyway, so this is asked only of what they do not cover. */
export const resolvesLast = ({ name }: VitePlugin): boolean => name === 'vite-tsconfig-paths'

/** It goes by its options and the project's files alone. */
export const isWellKnown = (plugin: VitePlugin): boolean =>
  isLeftToBuiltIn(plugin) || resolvesLast(plugin) || frameworksOf([plugin]).size > 0

/** The frameworks whose own plugin runs, so that the built-in must not. */
export function frameworksOf(plugins: readonly VitePlugin[]): Set<string> {
  const signs = {
    vue: /^(vite:vue2?|unplugin-vue)$/,
    svelte: /^vite-plugin-svelte/,
    solid: /^solid$/,
    preact: /^(vite:preact-jsx|prefresh)/,
    'vue-jsx': /^vite:vue-jsx$/,
  }
  const found = Object.entries(signs).filter(([, sign]) => plugins.some(({ name }) => sign.test(name)))
  return new Set([...found.map(([name]) => name), ...(plugins.some(isReact) ? ['react'] : [])])
}

/** Fast Refresh is the built-in's. React's plugins keep their other jobs, such as Babel, when told that nothing is hot. */
export function leaveRefreshToBuiltIn(plugin: VitePlugin): void {
  // It would add nothing, but any hook on a page keeps the browser from starting on it during the first scan.
  if (/^vite:react-(refresh|swc)/.test(plugin.name)) delete plugin.transformIndexHtml
  for (const hook of isReact(plugin) ? ['config', 'configResolved'].filter(name => plugin[name]) : []) {
    const own = handlerOf(plugin[hook])
    function handler(this: unknown, config: ViteConfig, env: unknown): unknown {
      const server = { ...config.server, hmr: false }
      return own.call(
        this,
        new Proxy(config, { get: (target, name: string) => (name === 'server' ? server : target[name]) }),
        env,
      )
    }
    plugin[hook] = typeof plugin[hook] === 'function' ? handler : { ...plugin[hook], handler }
  }
}

const NEED_VITE: readonly (readonly [RegExp, string])[] = [
  [/^vite-plugin-sveltekit/, 'SvelteKit'],
  [/^(react-router|remix)$/, "React Router's framework mode"],
  [/^tanstack-(\w+-)?start/, 'TanStack Start'],
  [/^vite-plugin-qwik/, 'Qwik'],
  [/^vike:/, 'Vike'],
]

/** A framework that drives Vite's own server and builds. */
export const frameworkThatNeedsVite = (plugins: readonly VitePlugin[]): string | undefined =>
  NEED_VITE.find(([sign]) => plugins.some(({ name }) => sign.test(name)))?.[1]
