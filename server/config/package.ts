import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { kinds } from '../../bundler/index.ts'
import { readManifest } from '../../plugins/project-tools.ts'

/** What the app's `package.json` says about how to run it. */
export interface AppPackage {
  readonly dependencies: ReadonlySet<string>
  readonly isModule: boolean
  /** Create React App's fields. */
  readonly homepage?: string
  readonly proxy?: string
}

/** A missing or broken file says nothing: the resolver reports a broken one, with its frame. */
export function readPackage(root: string): AppPackage {
  const fields = readManifest(root)
  const lists = [fields.dependencies, fields.devDependencies, fields.peerDependencies].filter(kinds.isPlainObject)
  const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)
  return {
    dependencies: new Set(lists.flatMap(Object.keys)),
    isModule: fields.type === 'module',
    homepage: text(fields.homepage),
    proxy: text(fields.proxy),
  }
}

/** Create React App's shape: the page is a template in the public folder. */
export function findTemplate(root: string, publicDir: string | false): string | undefined {
  const template = publicDir && join(publicDir, 'index.html')
  return template && !existsSync(join(root, 'index.html')) && existsSync(template) ? template : undefined
}
