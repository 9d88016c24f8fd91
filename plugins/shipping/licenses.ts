import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText, type Plugin } from '../../bundler/public.ts'
import { packageFolderOf, readManifest } from '../project-tools.ts'

interface License {
  readonly name: string
  readonly version: string
  readonly identifier: string | undefined
  readonly text: string | undefined
}

function licenseOf(folder: string): License {
  const { name, version, license } = readManifest(folder)
  const file = readdirSync(folder, { withFileTypes: true }).find(
    entry => entry.isFile() && /^(licen[cs]e|copying)/i.test(entry.name),
  )
  const text = file && decodeText(readFileSync(join(folder, file.name))).trim()
  return { name: String(name), version: String(version), identifier: Object(license).type ?? license, text }
}

const section = ({ name, version, identifier, text }: License): string =>
  `## ${name} - ${version}${identifier ? ` (${identifier})` : ''}\n${text ? `\n${text}\n` : ''}`

/** Writes the licences of the packages that the outputs hold something of: as JSON, or else as Markdown. */
export const licenses = (path: string): Plugin => ({
  name: 'devsrv:licenses',
  setup({ onBundle }) {
    onBundle({ order: 30 }, ({ files }) => {
      const ids = files.flatMap(({ modules, source }) => [...Object.keys(modules), source ?? ''])
      const found = [...new Set(ids.flatMap(id => packageFolderOf(id) ?? []))].map(licenseOf)
      const all = [...new Map(found.map(each => [`${each.name} ${each.version}`, each]))]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([, each]) => each)
      const contents = path.endsWith('.json')
        ? `${JSON.stringify(all, null, 2)}\n`
        : ['# Licenses\n', ...all.map(section)].join('\n')
      return { files: [...files, { path, contents }] }
    })
  },
})
