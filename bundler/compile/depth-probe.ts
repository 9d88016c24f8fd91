// Runs as a process of its own, which the parser is free to crash. Prints where its input nests too deeply, if it does.
import { readFileSync } from 'node:fs'
import type { ScriptLoader } from '../syntax/parse.ts'
import { treeOf, walk, type Visitor } from '../syntax/tree.ts'
import type { Path } from '../syntax/usage.ts'
import { MAX_DEPTH } from './nesting.ts'

const depths = new WeakMap<Path, number>()
let tooDeepAt: number | undefined

function measure(_node: unknown, path: Path): void {
  const depth = ((path.parent && depths.get(path.parent)) ?? 0) + 1
  depths.set(path, depth)
  if (depth > MAX_DEPTH) tooDeepAt ??= path.node.start
}

const everyNode: Visitor = new Proxy({}, { get: () => measure })
walk(treeOf(readFileSync(0, 'utf8'), process.argv[2] as ScriptLoader), everyNode)
process.stdout.write(String(tooDeepAt ?? ''))
