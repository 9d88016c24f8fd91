// What a page needs under a Content Security Policy, and to check the files that it loads.
import { hash } from 'node:crypto'
import { unescape } from 'node:querystring'
import { applyEdits, insert, type BundleFile, type Plugin } from '../../bundler/public.ts'
import { attributesOf, elementsOf, parseDocument } from '../html/document.ts'
import { quoteAttribute } from '../html/escape.ts'
import { placeTags } from '../html/tags.ts'

type Attributes = Readonly<Record<string, string | undefined>>

/** Gives each script, sheet and preload the attributes that `choose` has for its URL, unless it has its own. */
function addAttributes(html: string, choose: (url: string | undefined) => Attributes): string {
  const edits = [...elementsOf(parseDocument(html))].flatMap(element => {
    const { tagName, sourceCodeLocation } = element
    const attributes = attributesOf(element, html)
    const isLoader = tagName === 'link' && /\b(stylesheet|(module)?preload)\b/i.test(attributes.get('rel')?.value ?? '')
    if (!sourceCodeLocation || !(isLoader || tagName === 'script' || tagName === 'style')) return []
    const added = Object.entries(choose(attributes.get(isLoader ? 'href' : 'src')?.value)).flatMap(([name, value]) =>
      value === undefined || attributes.has(name) ? [] : ` ${name}=${quoteAttribute(value)}`,
    )
    return insert(sourceCodeLocation.startOffset + 1 + tagName.length, added.join(''))
  })
  return applyEdits(html, edits)
}

function changePages(files: readonly BundleFile[], change: (html: string) => string): { files: BundleFile[] } {
  return {
    files: files.map(file => (file.kind === 'page' ? { ...file, contents: change(String(file.contents)) } : file)),
  }
}

/** The `meta` is where code that adds a link or a style finds the nonce, as under Vite. */
export function nonce(value: string): Plugin {
  const withNonce = (html: string): string =>
    addAttributes(placeTags(html, [{ tag: 'meta', attrs: { property: 'csp-nonce', nonce: value } }]), () => ({
      nonce: value,
    }))
  return {
    name: 'nonce',
    tracksInputs: true,
    setup(build) {
      if (build.hot) return build.onHtml({ filter: /(?:)/, order: 'last' }, ({ html }) => ({ html: withNonce(html) }))
      build.initialOptions.checkedPreloads = true
      build.onBundle({ order: 800 }, ({ files }) => changePages(files, withNonce))
    },
  }
}

/** The hashes of lazy files stand in a `meta`, for an import map would be an inline script. */
export const integrity: Plugin = {
  name: 'devsrv:integrity',
  setup(build) {
    build.initialOptions.checkedPreloads = true
    build.onBundle({ order: 900 }, ({ files }) => {
      const hashes = files
        .filter(({ kind }) => kind === 'script' || kind === 'style')
        .map(({ path, contents }) => [path, `sha384-${hash('sha384', contents, 'base64')}`] as const)
        .sort(([a], [b]) => b.length - a.length)
      const choose = (url = ''): Attributes => {
        const [, found] = hashes.find(([path]) => `/${unescape(url)}`.endsWith(`/${path}`)) ?? []
        return found ? { integrity: found, crossorigin: 'anonymous' } : {}
      }
      const meta = {
        tag: 'meta',
        attrs: { name: 'devsrv-integrity', content: JSON.stringify(Object.fromEntries(hashes)) },
      }
      const isLazy = files.some(({ lazyImports }) => lazyImports.length > 0)
      return changePages(files, html => addAttributes(placeTags(html, isLazy ? [meta] : []), choose))
    })
  },
}
