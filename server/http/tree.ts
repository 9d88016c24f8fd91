import { existsSync } from 'node:fs'
import { extname } from 'node:path'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { formatMessage } from '../../bundler/index.ts'
import type { ChangeStream, ServedBuild } from './change-stream.ts'
import { answerTheRest, encodePath, pathOf, searchOf, sendStatus } from './exchange.ts'
import { type ServedFolder, decodePath, isSecretPath } from './files.ts'
import { sendContents, sendFile } from './send.ts'

/** A build's outputs laid over `servedir`. */
export interface Tree {
  readonly folder: ServedFolder | undefined
  /** Absolute. */
  readonly fallback: string | undefined
  latest(): Promise<ServedBuild>
  urlPathOf(file: string): string
}

const ERRORS_SHOWN = 5

export function serveTree(app: FastifyInstance, tree: Tree, changes: ChangeStream): void {
  answerTheRest(app, async ({ method, headers, raw }, reply) => {
    const path = decodePath(pathOf(raw))
    if (path === undefined) return sendStatus(reply, 400)
    if (method !== 'GET' && method !== 'HEAD') return sendStatus(reply, 404)
    if (method === 'GET' && path === '/esbuild' && headers.accept?.includes('text/event-stream')) {
      changes.join(reply.hijack().raw)
      return reply
    }
    const { errors, outputFiles } = await tree.latest()
    if (errors.length === 0) return answer(tree, outputFiles, path, reply)
    const shown = errors.slice(0, ERRORS_SHOWN).map(error => formatMessage(error, { kind: 'error' }))
    return sendStatus(reply, 503, `The build failed.\n\n${shown.join('')}`)
  })
}

async function answer(
  tree: Tree,
  outputFiles: ServedBuild['outputFiles'],
  path: string,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const outputs = new Map(outputFiles.map(file => [tree.urlPathOf(file.path), file]))
  const filePath = path.endsWith('/') ? `${path}index.html` : path
  const output = outputs.get(filePath)
  if (output) return sendContents(reply, { contents: output.contents, extension: extname(filePath) })
  const found = tree.folder?.find(filePath)
  if (found?.kind === 'file') return sendFile(reply, found.path)
  if (found?.kind === 'refused' || isSecretPath(path)) return sendStatus(reply, 403)

  const folder = path.replace(/\/?$/, '/')
  const below = [...outputs.keys()].filter(other => other.startsWith(folder))
  const isFolder = below.length > 0 || tree.folder?.find(folder)?.kind === 'folder'
  if (isFolder && folder !== path) return reply.redirect(encodePath(folder) + searchOf(reply.request.raw))

  const page = outputFiles.find(file => file.path === tree.fallback)
  if (page) return sendContents(reply, { contents: page.contents, extension: extname(page.path) })
  if (tree.fallback && existsSync(tree.fallback)) return sendFile(reply, tree.fallback)
  if (!isFolder) return sendStatus(reply, 404)
  const names = below.map(other => /^[^/]*\/?/.exec(other.slice(folder.length))![0])
  const contents = renderListing(folder, new Set([...names, ...(tree.folder?.list(folder) ?? [])]))
  return sendContents(reply, { contents, extension: '.html' })
}

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, character => `&#${character.charCodeAt(0)};`)

function renderListing(folder: string, names: Iterable<string>): string {
  const sorted = [...names].sort((a, b) => Number(b.endsWith('/')) - Number(a.endsWith('/')) || a.localeCompare(b))
  const items = [...(folder === '/' ? [] : ['../']), ...sorted].map(
    name => `<li><a href="${escapeHtml(encodePath(folder + name))}">${escapeHtml(name)}</a></li>`,
  )
  return `<!doctype html>
<meta charset="utf-8">
<meta name="color-scheme" content="light dark">
<title>${escapeHtml(folder)}</title>
<style>body { margin: 2rem; font: 16px/1.7 system-ui, sans-serif } ul { padding: 0; list-style: none }</style>
<h1>${escapeHtml(folder)}</h1>
<ul>
${items.join('\n')}
</ul>
`
}
