/** A compiled stylesheet, without the sheets that it imports. */
export interface Style {
  readonly code: string
}
