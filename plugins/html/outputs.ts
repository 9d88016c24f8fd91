import type { LinkedReference, PluginBuild } from '../../bundler/public.ts'
import { AS_FILE, linkKey, type Destination } from './references.ts'
import { baseFor, type PagePlace } from './targets.ts'
import { renderWebManifest } from './web-manifest.ts'

export interface Output extends LinkedReference {
  /** Off for a file of the public folder, which is served as it is. */
  readonly isBuilt: boolean
}

/** Gives the output for a `linkKey`, or nothing for a URL that stays as it is. */
export type OutputLookUp = (key: string) => Output | undefined

/** Encodes what would end a URL in `srcset` or in `url()`. */
export function safeUrl(url: string): string {
  return url.replace(/[ "'()<>\\]/g, character => `%${character.charCodeAt(0).toString(16).toUpperCase()}`)
}

export function lookUpOutputs(
  destinations: ReadonlyMap<string, Destination>,
  linked: readonly LinkedReference[],
  place: PagePlace,
  emitFile: PluginBuild['emitFile'],
): OutputLookUp {
  return function outputOf(key): Output | undefined {
    const destination = destinations.get(key)
    if (!destination) return undefined
    if ('url' in destination) return { url: destination.url, styles: [], preloads: [], isBuilt: false }
    if ('reference' in destination) {
      const { url, styles, preloads } = linked[destination.reference]
      const full = safeUrl(url.replace(AS_FILE, '')) + destination.tail
      return { url: full, styles: styles.map(safeUrl), preloads: preloads.map(safeUrl), isBuilt: true }
    }
    const { manifest } = destination
    const urlOf = (url: string): string | undefined => outputOf(linkKey({ role: 'asset', url }, manifest.path))?.url
    const path = emitFile(renderWebManifest(manifest, place, urlOf))
    return {
      url: baseFor(place) + path.split('/').map(encodeURIComponent).join('/'),
      styles: [],
      preloads: [],
      isBuilt: true,
    }
  }
}
