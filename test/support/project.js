import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const checkout = fileURLToPath(new URL('../..', import.meta.url))

/**
 * Writes `files` to a temporary folder that goes when the test ends. The checkout's packages are installed one folder
 * up, so the project finds them and can still have a `node_modules` of its own. With `packages: 'ecosystem'` it also
 * finds devsrv itself, and the packages of `test/ecosystem`: Vite, its plugins, and other tools.
 */
export function createProject(t, files = {}, { name = 'project', packages = true } = {}) {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'devsrv-')))
  t.teardown(() => rmSync(home, { recursive: true, force: true, maxRetries: 3 }))
  if (packages) symlinkSync(join(checkout, 'node_modules'), join(home, 'node_modules'), 'junction')
  const root = join(home, packages === 'ecosystem' ? 'ecosystem' : '', name)
  mkdirSync(root, { recursive: true })
  if (packages === 'ecosystem') {
    symlinkSync(join(checkout, 'test/ecosystem/node_modules'), join(root, '../node_modules'), 'junction')
    mkdirSync(join(root, 'node_modules'))
    symlinkSync(checkout, join(root, 'node_modules/devsrv'), 'junction')
  }
  const project = {
    root,
    path: file => join(root, file),
    read: file => readFileSync(join(root, file), 'utf8'),
    write(file, contents) {
      mkdirSync(dirname(join(root, file)), { recursive: true })
      writeFileSync(join(root, file), contents)
    },
    /**
     * A write in one step, for a watcher in another process. That could see the empty file of a plain write if the
     * machine stalled, and might build once for the truncation and once for the contents.
     */
    save(file, contents) {
      const draft = join(home, 'draft.tmp')
      writeFileSync(draft, contents)
      mkdirSync(dirname(join(root, file)), { recursive: true })
      renameSync(draft, join(root, file))
    },
    edit(file, change, write = project.write) {
      const before = project.read(file)
      const after = change(before)
      if (after === before) throw new Error(`The edit did not change ${file}`)
      write(file, after)
    },
    remove: file => rmSync(join(root, file), { recursive: true }),
  }
  for (const [file, contents] of Object.entries(files)) project.write(file, contents)
  return project
}
