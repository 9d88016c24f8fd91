import { pathToFileURL } from 'node:url'
import { problem, projectPath, type Problems } from '../../bundler/index.ts'
import type { ConfigContext } from './define.ts'

let evaluations = 0

export async function evaluateConfig(
  file: string,
  root: string,
  context: ConfigContext,
  { problems }: { files: string[]; problems: Problems },
): Promise<unknown> {
  try {
    const { default: exported } = (await import(`${pathToFileURL(file).href}?${evaluations++}`)) as { default: unknown }
    return await (typeof exported === 'function' ? exported(context) : exported)
  } catch (error) {
    problems.errors.push(problem('invalid-config', `${projectPath(root, file)} failed: ${String(error)}`))
    return undefined
  }
}
