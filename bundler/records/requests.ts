export type ImportKind =
  | 'entry-point'
  | 'import-statement'
  | 'require-call'
  | 'dynamic-import'
  | 'require-resolve'
  | 'import-rule'
  | 'composes-from'
  | 'url-token'

/** Something that a page or a `url` module needs the URL of. It is resolved like an import. */
export interface Reference {
  path: string
  /** `module`, `worker` and `style` are bundled from that file; `asset` is whatever the `file` loader emits for it. */
  as: 'module' | 'worker' | 'style' | 'asset'
  /** Where `contents` names it, for messages. */
  start?: number
  end?: number
}
