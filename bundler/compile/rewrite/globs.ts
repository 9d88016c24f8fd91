import { resolve } from 'node:path'
import type { Node } from 'oxc-parser'
import { callOf, constantString } from '../../analyze/position.ts'
import { loaderFor } from '../../options/loaders.ts'
import type { Report } from '../../records/report.ts'
import { findFiles, globOfTemplate } from '../../resolve/globs.ts'
import { warning } from '../../syntax/finding.ts'
import type { Path, Usage } from '../../syntax/usage.ts'
import { insert, replace, type Edit } from '../../text/edits.ts'
import type { ScriptText } from '../script-text.ts'

/** An `import()` or `require()` of a path that is only known when it runs. */
export interface ComputedImport {
  readonly keyword: 'import' | 'require'
  readonly path: Path
  readonly argument: Node
  /** The known parts of the path, with anything between each two. Unset unless it is a relative path. */
  readonly parts: readonly string[] | undefined
}

export const MAY_GLOB =
  /\b(import|require)\(\s*(\/\*.*?\*\/\s*)*(["']\.\.?\/[^"'\n]*["']\s*\+|`\.\.?\/[^`]*(\$\{|`\s*\+))/

export function computedImports(usage: Usage, code: string): ComputedImport[] {
  const calls = [
    ...usage.dynamicImports.map(path => ({ keyword: 'import' as const, path, argument: path.node.source })),
    ...usage.globalUses.flatMap(use => {
      const path = use.node.name === 'require' ? callOf(use) : undefined
      return path?.node.arguments.length === 1
        ? { keyword: 'require' as const, path, argument: path.node.arguments[0] }
        : []
    }),
  ]
  return calls
    .filter(({ path, argument }) => !/@vite-ignore|webpackIgnore/.test(code.slice(path.node.start, argument.start)))
    .map(call => ({ ...call, parts: knownParts(call.argument) }))
    .filter(({ parts }) => parts.length > 1)
    .map(call => ({ ...call, parts: /^\.\.?\//.test(call.parts[0]) ? call.parts : undefined }))
}

function knownParts(node: Node): string[] {
  const glue = (left: string[], right: string[]): string[] => [
    ...left.slice(0, -1),
    left[left.length - 1] + right[0],
    ...right.slice(1),
  ]
  if (node.type === 'TemplateLiteral') return node.quasis.map(quasi => quasi.value.cooked ?? '')
  if (node.type === 'BinaryExpression' && node.operator === '+')
    return glue(knownParts(node.left), knownParts(node.right))
  const text = constantString(node)
  return text === undefined ? ['', ''] : [text]
}

/** Points each such import at a function that imports whichever of the matching files it is asked for. */
export function globEdits(usage: Usage, scriptText: ScriptText, folder: string, report: Report): Edit[] {
  return computedImports(usage, scriptText.code).flatMap(
    ({ keyword, path: { node: call }, argument, parts }, index) => {
      if (!parts) return []
      const [, ending = '', query = ''] = /([^?]*)(.*)/.exec(parts[parts.length - 1]) ?? []
      const hasExtension = ending !== ''
      const paths = findMatches(folder, parts.with(-1, ending), report.watchDirs).filter(
        path => hasExtension || loaderFor({ path }, scriptText.settings),
      )
      if (paths.length === 0)
        scriptText.report([warning('empty-glob', argument, `No file matches "${parts.join('*')}"`)])
      const options =
        call.type === 'ImportExpression' && call.options?.type === 'ObjectExpression' ? call.options : undefined
      const rest = options ? `, ${scriptText.code.slice(options.start, options.end)}` : ''
      const cases = paths.map(path => {
        const stem = scriptText.settings.resolveExtensions
          .filter(end => !hasExtension && path.endsWith(end))
          .map(end => path.slice(0, -end.length))
        const labels = [path, ...stem].map(label => `case ${JSON.stringify(label + query)}:`)
        return `    ${labels.join(' ')} return ${keyword}(${JSON.stringify(path + query)}${rest});\n`
      })
      const name = `${keyword}Matching$${index}`
      const failure = 'new Error("The bundle has no module " + path)'
      const otherwise = keyword === 'import' ? `return Promise.reject(${failure})` : `throw ${failure}`
      return [
        replace({ start: call.start, end: call.start + keyword.length }, name),
        insert(
          scriptText.code.length,
          `\nfunction ${name}(path) {\n  switch (path) {\n${cases.join('')}  }\n  ${otherwise};\n}\n`,
        ),
      ]
    },
  )
}

function findMatches(folder: string, [first, ...rest]: readonly string[], watchDirs: string[]): string[] {
  const prefix = first.slice(0, first.lastIndexOf('/') + 1)
  const glob = globOfTemplate([first.slice(prefix.length), ...rest], { spansFolders: true })
  return findFiles(resolve(folder, prefix), glob, { watchDirs, hiddenFiles: true }).map(file => prefix + file)
}
