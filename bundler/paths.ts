import { isAbsolute, relative, sep } from 'node:path'

export const withForwardSlashes = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'))

/** Packages often lie above the root, and their files are asked for in a row. */
let lastWay = { root: '', folder: '', prefix: '' }

/** A path as ids and messages spell it, the same on every system. */
export function projectPath(root: string, path: string): string {
  if (isInside(root, path) && !root.endsWith(sep)) return withForwardSlashes(path.slice(root.length + 1))
  const cut = path.lastIndexOf(sep) + 1
  const [folder, name] = [path.slice(0, cut), path.slice(cut)]
  if (root === lastWay.root && folder === lastWay.folder && isPlainName(name, path, root)) return lastWay.prefix + name
  const way = withForwardSlashes(relative(root, path))
  if (isAbsolute(path) && isPlainName(name, path, root) && way.endsWith(`/${name}`))
    lastWay = { root, folder, prefix: way.slice(0, -name.length) }
  return way
}

/** The way to it is that to its folder, and then its name. */
const isPlainName = (name: string, path: string, root: string): boolean =>
  /^[^./][^/]*$/.test(name) && !root.startsWith(path)

export const isInside = (folder: string, path: string): boolean =>
  path.startsWith(folder) && (path[folder.length] === sep || folder.endsWith(sep))

export const isInPackage = (path: string): boolean => /(^|[\\/])node_modules[\\/]/.test(path)

export const isRelativeSpecifier = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier)
