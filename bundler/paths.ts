import { relative, sep } from 'node:path'

export const withForwardSlashes = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'))

/** A path as ids and messages spell it, the same on every system. */
export function projectPath(root: string, path: string): string {
  return withForwardSlashes(
    isInside(root, path) && !root.endsWith(sep) ? path.slice(root.length + 1) : relative(root, path),
  )
}

export const isInside = (folder: string, path: string): boolean =>
  path.startsWith(folder) && (path[folder.length] === sep || folder.endsWith(sep))

export const isInPackage = (path: string): boolean => /(^|[\\/])node_modules[\\/]/.test(path)

export const isRelativeSpecifier = (specifier: string): boolean => /^\.\.?([\\/]|$)/.test(specifier)
