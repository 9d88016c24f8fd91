import { isAbsolute, relative, sep } from 'node:path'

export const withForwardSlashes = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'))

/** Packages often lie above the root, and each of their folders is asked for again and again. */
const waysOut = new Map<string, string>()
const MOST_WAYS = 5000

/** A path as ids and messages spell it, the same on every system. */
export function projectPath(root: string, path: string): string {
  if (isInside(root, path) && !root.endsWith(sep)) return withForwardSlashes(path.slice(root.length + 1))
  if (!isAbsolute(root) || !isAbsolute(path)) return withForwardSlashes(relative(root, path))
  const cut = path.lastIndexOf(sep)
  // The way to a folder above the root may lead back down.
  if (cut <= 0 || root.startsWith(path.slice(0, cut))) return withForwardSlashes(relative(root, path))
  const key = `${root}\0${path.slice(0, cut)}`
  let way = waysOut.get(key)
  if (waysOut.size > MOST_WAYS) waysOut.clear()
  if (way === undefined) waysOut.set(key, (way = withForwardSlashes(relative(root, path.slice(0, cut)))))
  const name = path.slice(cut + 1)
  return /^\.{0,2}$/.test(name) || name.includes('/') || !way
    ? withForwardSlashes(relative(root, path))
    : `${way}/${name}`
}

export const isInside = (folder: string, path: string): boolean =>
  path.startsWith(folder) && (path[folder.length] === sep || folder.endsWith(sep))

export const isInPackage = (path: string): boolean => /(^|[\\/])node_modules[\\/]/.test(path)

export const isRelativeSpecifier = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier)
