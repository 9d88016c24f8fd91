/** What follows the URL of an `@import`. */
export interface Conditions {
  /** Empty for a layer without a name. */
  readonly layer?: string
  readonly supports?: string
  readonly media?: string
}

export interface ImportRule {
  readonly importIndex: number
  readonly conditions: Conditions
}

/** A name that a CSS module takes from another. */
export interface ForeignName {
  readonly importIndex: number
  readonly name: string
}

/** What a CSS module shares with others. */
export interface Sharing {
  readonly names: readonly string[]
  /** The text of each `@value`, which may hold placeholders, and of each local name. */
  readonly values: readonly (readonly [name: string, text: string])[]
  readonly foreignNames: readonly ForeignName[]
}

/** A compiled stylesheet, without the sheets that it imports. */
export interface Style {
  /** The `@import` rules, and as text the `@layer` statements that stand before them. */
  readonly header: readonly (ImportRule | string)[]
  /** The rest of the sheet, with placeholders for what only a linker knows. */
  readonly code: string
  /** Rules that declare the layers of `code` and style nothing. */
  readonly layers: string
  /** Those that stay inline and lead the file, and those that are to be gathered. */
  readonly leadingComments: readonly string[]
  readonly legalComments: readonly string[]
  readonly declaresCharset: boolean
  readonly sharing?: Sharing
}

/** Takes an index of the record's imports. */
export const urlPlaceholder = (importIndex: number): string => `__devsrv_url_${importIndex}__`
/** In `image-set()` the minifier leaves only the string. */
export const URL_PLACEHOLDERS = /url\("?__devsrv_url_(\d+)__"?\)|"__devsrv_url_(\d+)__"/g

/** Takes an index of the foreign names. */
export const foreignPlaceholder = (index: number): string => `__devsrv_foreign_${index}__`
export const FOREIGN_PLACEHOLDERS = /__devsrv_foreign_(\d+)__/g
