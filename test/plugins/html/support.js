import { relative, sep } from 'node:path'
import { html } from 'devsrv/plugins'
import { build } from '../../../dist/server/index.js'
import { createProject } from '../../support/project.js'

/** Builds `index.html` with the HTML plugin alone, without hashes. A failed build gives its messages too. */
export async function buildPage(t, files, options = {}, { plugins = [], ...buildOptions } = {}) {
  const { root, path } = createProject(
    t,
    typeof files === 'string' || Buffer.isBuffer(files) ? { 'index.html': files } : files,
  )
  const {
    errors,
    warnings,
    outputFiles = [],
  } = await build({
    absWorkingDir: root,
    entryPoints: ['index.html'],
    bundle: true,
    format: 'esm',
    splitting: true,
    outdir: 'dist',
    outbase: '.',
    publicPath: '/app/',
    entryNames: 'out/[name]',
    assetNames: 'out/[name]',
    write: false,
    logLevel: 'silent',
    plugins: [...plugins, html({ publicDir: 'public', ...options })],
    ...buildOptions,
  }).catch(failure => failure)
  const outputs = Object.fromEntries(
    outputFiles.map(file => [relative(path('dist'), file.path).replaceAll(sep, '/'), file.text]),
  )
  return { page: outputs['index.html'], outputs, errors, warnings }
}
