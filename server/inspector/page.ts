import { hash } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import { buildOnce } from '../../bundler/index.ts'
import type { Seed } from '../../client-runtime/inspector/data.ts'

const FOLDER = fileURLToPath(new URL('../../client-runtime/inspector/', import.meta.url))
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path fill="#5b5bd6" d="M1 1h8v14H1z"/><path fill="#12a594" d="M10 1h5v8h-5z"/><path fill="#f5a623" d="M10 10h5v5h-5z"/></svg>`

let bundled: Promise<string> | undefined

async function bundleScript(): Promise<string> {
  const { outputFiles = [] } = await buildOnce({
    absWorkingDir: FOLDER,
    entryPoints: ['main.js'],
    bundle: true,
    format: 'esm',
    minify: true,
    write: false,
    tsconfigRaw: {},
    logLevel: 'silent',
  })
  return outputFiles[0].text
}

/** The whole inspector as one document. Its policy lets it run its own script, and reach its own server at most. */
export async function renderPage(seed: Seed): Promise<string> {
  const script = await (bundled ??= bundleScript())
  const policy = [
    `default-src 'none'`,
    `script-src 'sha256-${hash('sha256', script, 'base64')}'`,
    'img-src data:',
    ...(seed.build ? [] : [`connect-src 'self'`]),
  ]
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${policy.join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>devsrv</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON)}">
<body>
<script type="application/json" id="seed">${JSON.stringify(seed).replaceAll('<', '\\u003c')}</script>
<script type="module">${script}</script>
</html>
`
}
