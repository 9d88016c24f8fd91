import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { parseFragment, type DefaultTreeAdapterMap } from 'parse5'
import { decodeText, problem, type OnLoadResult } from '../../bundler/public.ts'

type Element = DefaultTreeAdapterMap['element']
type Child = DefaultTreeAdapterMap['childNode']

/** What drawing programs leave behind, and what an image would never run. */
const LEFT_OUT = /^(metadata|script)$|:/
const KNOWN_PREFIX = /^(xlink|xml|xmlns:xlink)\b/
const RENAMED: Readonly<Record<string, string | undefined>> = {
  class: 'className',
  tabindex: 'tabIndex',
  crossorigin: 'crossOrigin',
  for: 'htmlFor',
}

/**
 * A React component that draws an SVG file inline, passes on its props and its ref, and takes a `title`. It is the
 * default export, or else `ReactComponent`, beside the file's URL.
 */
export function svgComponent(path: string, form: 'default' | 'named'): OnLoadResult {
  const svg = parseSvg(decodeText(readFileSync(path)))
  if (!svg || !('attrs' in svg)) return { errors: [problem('invalid-svg', `"${basename(path)}" has no <svg> element`)] }
  const ownTitle = svg.childNodes.find(node => node.nodeName === 'title')
  const children = svg.childNodes.filter(node => node !== ownTitle).flatMap(printChild)
  const title = `title === undefined ? ${ownTitle ? printChild(ownTitle) : null} : title ? h("title", { id: titleId }, title) : null`
  const lines = [
    'import { createElement as h, forwardRef } from "react"',
    'export const ReactComponent = /* @__PURE__ */ forwardRef(function Svg({ title, titleId, ...props }, ref) {',
    `  return h("svg", { ...${printProps(svg)}, ref, "aria-labelledby": titleId, ...props }, ${[title, ...children].join(', ')})`,
    '})',
    form === 'default'
      ? 'export default ReactComponent'
      : `export { default } from ${JSON.stringify(`./${basename(path)}`)}`,
  ]
  return { contents: lines.join('\n') }
}

/** The parser is HTML's, which puts in lower case all but SVG's own names. Files made for React spell `fillRule`. */
function parseSvg(text: string): Child | undefined {
  const restoreCase = (node: Child): void => {
    if (!('attrs' in node)) return
    for (const attribute of node.attrs) {
      const start = node.sourceCodeLocation?.attrs?.[attribute.name]?.startOffset
      const written = start === undefined || attribute.prefix ? '' : text.slice(start, start + attribute.name.length)
      if (/^[a-z]/.test(written) && !/^(data|aria)-/.test(written)) attribute.name = written
    }
    node.childNodes.forEach(restoreCase)
  }
  const svg = parseFragment(text, { sourceCodeLocationInfo: true }).childNodes.find(node => node.nodeName === 'svg')
  if (svg) restoreCase(svg)
  return svg
}

function printChild(node: Child): string[] {
  if (node.nodeName === '#text' && 'value' in node) {
    const isInText = /^(text|tspan|textPath|a)$/.test(node.parentNode?.nodeName ?? '')
    return isInText || node.value.trim() ? [JSON.stringify(node.value)] : []
  }
  if (!('attrs' in node) || LEFT_OUT.test(node.tagName)) return []
  return [`h(${[JSON.stringify(node.tagName), printProps(node), ...node.childNodes.flatMap(printChild)].join(', ')})`]
}

const camelCase = (name: string): string => name.replace(/[-:]([a-z])/g, (_, letter: string) => letter.toUpperCase())

function printProps({ attrs }: Element): string {
  const props = attrs.flatMap(({ prefix, name: local, value }): [string, unknown][] => {
    const name = prefix ? `${prefix}:${local}` : local
    if (name.startsWith('on') || (name.includes(':') && !KNOWN_PREFIX.test(name))) return []
    if (name === 'style') return [[name, parseStyle(value)]]
    return [[/^(data|aria)-/.test(name) ? name : (RENAMED[name] ?? camelCase(name)), value]]
  })
  return JSON.stringify(Object.fromEntries(props))
}

function parseStyle(text: string): Record<string, string> {
  const declarations = text.matchAll(/([\w-]+)\s*:((?:"[^"]*"|'[^']*'|\([^)]*\)|[^;])*)/g)
  return Object.fromEntries(
    Array.from(declarations, ([, name, value]) => [name.startsWith('--') ? name : camelCase(name), value.trim()]),
  )
}
