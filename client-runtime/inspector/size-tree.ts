import type { Graph, PackageInfo } from './data.ts'

/** Everything, a package, a folder or a module. */
export interface SizeNode {
  /** Unique among the nodes that are not modules; for a module, its id. */
  readonly key: string
  readonly name: string
  readonly bytes: number
  /** Largest first. A module has none. */
  readonly children: readonly SizeNode[]
  readonly package?: PackageInfo
}

interface Member {
  readonly id: string
  readonly bytes: number
  /** Its folders below the package's, then its name. */
  readonly segments: readonly string[]
}

export const packageKey = ({ kind, folder }: PackageInfo): string => (kind === 'package' ? folder : `${kind}:/`)

/** Modules that add nothing, such as those that tree shaking emptied, are left out. */
export function sizeTree({ modules, packages }: Graph): SizeNode {
  const members = packages.map((): Member[] => [])
  for (const { id, bytes, package: index } of modules) {
    const { kind, folder } = packages[index]
    if (bytes > 0)
      members[index].push({ id, bytes, segments: kind === 'virtual' ? [id] : id.slice(folder.length).split('/') })
  }
  const nodes = packages.map((info, index) => {
    const key = packageKey(info)
    return { ...group(key, info.name, nodesOf(members[index], key, 0)), package: info }
  })
  return group(
    '',
    'All packages',
    nodes.filter(node => node.bytes > 0),
  )
}

function group(key: string, name: string, children: SizeNode[]): SizeNode {
  children.sort((a, b) => b.bytes - a.bytes || a.name.localeCompare(b.name))
  return { key, name, children, bytes: children.reduce((total, child) => total + child.bytes, 0) }
}

function nodesOf(members: readonly Member[], parentKey: string, depth: number): SizeNode[] {
  const nodes: SizeNode[] = []
  const folders = new Map<string, Member[]>()
  for (const member of members) {
    const name = member.segments[depth]
    if (depth === member.segments.length - 1) nodes.push({ key: member.id, name, bytes: member.bytes, children: [] })
    else if (folders.has(name)) folders.get(name)!.push(member)
    else folders.set(name, [member])
  }
  for (const [name, inside] of folders) {
    const key = `${parentKey}${name}/`
    const children = nodesOf(inside, key, depth + 1)
    // A folder with one thing in it is not worth a level.
    nodes.push(
      children.length === 1
        ? { ...children[0], name: `${name}/${children[0].name}` }
        : group(key, `${name}/`, children),
    )
  }
  return nodes
}

/** The nodes from `node` down to the one with the key, or as near to it as there is one. */
export function trailTo(node: SizeNode, key: string): SizeNode[] {
  const candidates = node.children.filter(child => child.children.length > 0 && key.startsWith(child.key))
  // A package's folder may hold other packages.
  const [next] = candidates.sort((a, b) => b.key.length - a.key.length)
  return next ? [node, ...trailTo(next, key)] : [node]
}
