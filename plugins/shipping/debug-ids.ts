import { hash } from 'node:crypto'
import { problem, type Plugin } from '../../bundler/public.ts'

/** A UUID of version 4 in form, but the same for the same code. */
const idFor = (code: string | Uint8Array): string =>
  hash('sha256', code).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')

/** Gives each script and its map one id, by which an error tracker pairs them. */
export const debugIds: Plugin = {
  name: 'devsrv:debug-ids',
  setup({ onBundle, initialOptions }) {
    onBundle({ order: 45 }, ({ files }) => {
      if (!initialOptions.sourcemap || initialOptions.sourcemap === 'inline')
        return {
          errors: [
            problem(
              'invalid-option',
              '"debugIds" needs source maps in files',
              null,
              'Set "sourcemap" to true or "external".',
            ),
          ],
        }
      const ids = new Map(
        files.filter(({ kind }) => kind === 'script').map(({ path, contents }) => [path, idFor(contents)]),
      )
      return {
        files: files.map(file => {
          const [own, ofScript] = [ids.get(file.path), ids.get(file.path.replace(/\.map$/, ''))]
          if (!own && !ofScript) return file
          const text = Buffer.from(file.contents).toString()
          const at = text.lastIndexOf('\n//# sourceMappingURL=') + 1 || text.length
          const contents = own
            ? `${text.slice(0, at)}//# debugId=${own}\n${text.slice(at)}`
            : JSON.stringify({ ...JSON.parse(text), debugId: ofScript })
          return { ...file, contents }
        }),
      }
    })
  },
}
