import { dirname } from 'node:path'
import type { Plugin, PluginBuild } from '../../bundler/public.ts'
import { findPackage, findTool, missingTool, rootOf } from '../project-tools.ts'
import { connectRefresh } from '../react-refresh.ts'

const COMPAT = { react: 'preact/compat', 'react-dom': 'preact/compat', 'react-dom/test-utils': 'preact/test-utils' }
const PREFRESH = ['@prefresh/core', '@prefresh/utils']

/** Preact's JSX, `preact/compat` in the place of React, and hot updates by Prefresh. */
export function preact({ isDevelopment }: { isDevelopment: boolean }): Plugin {
  return {
    name: 'devsrv:preact',
    tracksInputs: true,
    setup(build) {
      const options = build.initialOptions
      options.jsxImportSource ??= 'preact'
      options.alias = { ...COMPAT, ...options.alias }
      if (build.hot && isDevelopment) setUpPrefresh(build)
    },
  }
}

/** Prefresh reads the same marks as React's runtime, so the compiler makes them and no Babel is needed. */
function setUpPrefresh(build: PluginBuild): void {
  const root = rootOf(build)
  const viaPreset = findTool('@prefresh/vite', root, ['@preact/preset-vite'])
  const resolveDir = viaPreset ? dirname(viaPreset) : root
  if (!PREFRESH.every(name => findPackage(name, resolveDir))) {
    let warnings = missingTool(root, 'Updating Preact components with no reload', ...PREFRESH).errors
    build.onStart(() => {
      const once = { warnings }
      warnings = []
      return once
    })
    return
  }
  connectRefresh(build, 'preact-refresh')
  build.onResolve({ filter: /^@prefresh\/(core|utils)$/ }, ({ path, kind, importer }) => {
    return importer ? build.resolve(path, { kind, resolveDir }) : undefined
  })
}
