import type { Reference, Span } from '../../bundler/public.ts'
import type { Attribute } from './document.ts'

/** A URL within an attribute's value or a style's text. */
export interface Link extends Span {
  readonly url: string
  readonly role: Exclude<Reference['as'], 'worker'> | 'manifest'
}

type Attributes = ReadonlyMap<string, Attribute>

const ASSET_ATTRIBUTES = new Set(
  `audio.src embed.src image.href image.xlink:href img.src input.src object.data source.src track.src use.href
   use.xlink:href video.poster video.src`.split(/\s+/),
)
const ASSET_RELATIONS = /icon|^(preload|prefetch|apple-touch-startup-image|image_src)$/
const ASSET_METADATA =
  /^(og:(image|audio|video)(:(secure_)?url)?|twitter:image|msapplication-(tileimage|\w+logo|config))$/
const CLASSIC_TYPES = /^((text|application)\/(x-)?(java|ecma)script)?$/

const lowerValue = (attributes: Attributes, name: string): string =>
  attributes.get(name)?.value.trim().toLowerCase() ?? ''

export const isModuleScript = (attributes: Attributes): boolean => lowerValue(attributes, 'type') === 'module'

export function linksInAttribute(tag: string, { name, value }: Attribute, attributes: Attributes): Link[] {
  if (name === 'style') return linksInStyle(value)
  if (name === 'srcset' || name === 'imagesrcset') return linksInSourceSet(value)
  const role = roleOf(tag, name, attributes)
  return role ? [{ url: value.trim(), role, start: 0, end: value.length }] : []
}

function roleOf(tag: string, name: string, attributes: Attributes): Link['role'] | undefined {
  if (ASSET_ATTRIBUTES.has(`${tag}.${name}`)) return 'asset'
  if (tag === 'script' && name === 'src') {
    if (isModuleScript(attributes)) return 'module'
    // A classic script is served as it is, because its top level is the global scope.
    return CLASSIC_TYPES.test(lowerValue(attributes, 'type')) ? 'asset' : undefined
  }
  if (tag === 'meta' && name === 'content') {
    const subject = lowerValue(attributes, 'property') || lowerValue(attributes, 'name')
    return ASSET_METADATA.test(subject) && lowerValue(attributes, name) !== 'none' ? 'asset' : undefined
  }
  if (tag !== 'link' || name !== 'href') return undefined
  const relations = lowerValue(attributes, 'rel').split(/\s+/)
  if (relations.includes('stylesheet') || lowerValue(attributes, 'as') === 'style') return 'style'
  if (relations.includes('modulepreload')) return 'module'
  if (relations.includes('manifest')) return 'manifest'
  return relations.some(relation => ASSET_RELATIONS.test(relation)) ? 'asset' : undefined
}

/** A candidate's URL runs to the next space, and may hold commas except at its end. */
function linksInSourceSet(value: string): Link[] {
  return Array.from(value.matchAll(/([^\s,](?:\S*[^\s,])?)(?:,+|\s[^,]*|$)/g), ({ 1: url, index }) => ({
    url,
    role: 'asset',
    start: index,
    end: index + url.length,
  }))
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`
const STYLE_TOKEN = new RegExp(
  String.raw`/\*[^]*?(?:\*/|$)|(@import\s*)?(?:\burl\(\s*(${STRING}|[^\s"'()]+)\s*\)|(${STRING}))`,
  'dgi',
)

/** Comments and plain strings are matched only to be stepped over. */
export function linksInStyle(css: string): Link[] {
  return [...css.matchAll(STYLE_TOKEN)].flatMap((match): Link[] => {
    const isImport = match[1] !== undefined
    const written = match.indices?.[2] ?? (isImport ? match.indices?.[3] : undefined)
    if (!written) return []
    const quoteLength = Number(`"'`.includes(css[written[0]]))
    const [start, end] = [written[0] + quoteLength, written[1] - quoteLength]
    return [{ url: css.slice(start, end).replace(/\\(\W)/g, '$1'), role: isImport ? 'style' : 'asset', start, end }]
  })
}
