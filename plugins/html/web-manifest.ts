import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { decodeText, projectPath, type EmittedFile } from '../../bundler/public.ts'
import type { PagePlace } from './targets.ts'

const IMAGE_LISTS = new Set(['icons', 'screenshots'])

/** A web app manifest of the project's, which names images as a page does. */
export interface WebManifest {
  readonly path: string
  readonly text: string
  readonly images: readonly string[]
}

/** Throws if the file is not JSON. */
export function readWebManifest(path: string): WebManifest {
  const text = decodeText(readFileSync(path))
  const images: string[] = []
  mapImages(text, url => (images.push(url), url))
  return { path, text, images }
}

/**
 * The manifest with its images' URLs, which `urlOf` gives as the page would write them. It gets a hash but stays in
 * its folder, because its `start_url` and `scope` count from there.
 */
export function renderWebManifest(
  { path, text }: WebManifest,
  place: PagePlace,
  urlOf: (image: string) => string | undefined,
): Extract<EmittedFile, { path: string }> {
  const { dir, name, ext } = posix.parse(posix.join('/', projectPath(place.root, path)))
  const pageFolder = posix.dirname(`/${projectPath(place.root, place.path)}`)
  const contents = mapImages(text, image => {
    const url = urlOf(image)
    return url && place.base === './' ? posix.relative(dir, posix.join(pageFolder, url)) : (url ?? image)
  })
  const digest = hash('sha1', contents).slice(0, 8).toUpperCase()
  return { path: posix.join(dir, `${name}-${digest}${ext}`).slice(1), contents }
}

function mapImages(text: string, change: (url: string) => string): string {
  const changeImage = (image: unknown): unknown =>
    hasSource(image) && typeof image.src === 'string' ? { ...image, src: change(image.src) } : image
  return JSON.stringify(
    JSON.parse(text, (key, value: unknown) =>
      IMAGE_LISTS.has(key) && Array.isArray(value) ? value.map(changeImage) : value,
    ),
  )
}

const hasSource = (value: unknown): value is { src: unknown } => value instanceof Object && 'src' in value
