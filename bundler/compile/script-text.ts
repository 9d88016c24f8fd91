import { problem, type Problems } from '../messages/message.ts'
import type { Settings } from '../options/settings.ts'
import type { DeferredMap } from '../records/record.ts'
import type { Finding } from '../syntax/finding.ts'
import type { ScriptLoader } from '../syntax/parse.ts'
import { applyEdits, type Edit } from '../text/edits.ts'
import { mapEdits, type SourceMap } from '../text/source-map.ts'
import { locateInScript } from './locate.ts'

export interface ScriptSource {
  readonly id: string
  readonly loader: ScriptLoader
  readonly source: string
}

/** A script on its way from source to record. It remembers each step, so a finding is always placed in the source. */
export class ScriptText {
  code: string
  readonly maps: (SourceMap | DeferredMap)[] = []
  readonly file: ScriptSource
  readonly settings: Settings
  readonly #problems: Problems

  constructor(file: ScriptSource, settings: Settings, problems: Problems) {
    this.code = file.source
    this.file = file
    this.settings = settings
    this.#problems = problems
  }

  get hasFailed(): boolean {
    return this.#problems.errors.length > 0
  }

  advance(code: string, map: SourceMap | DeferredMap): void {
    this.code = code
    this.maps.push(
      'mappings' in map ? { version: 3, sources: [this.file.id], names: map.names, mappings: map.mappings } : map,
    )
  }

  edit(edits: readonly Edit[]): void {
    if (edits.length > 0) this.advance(applyEdits(this.code, edits), mapEdits(this.code, edits, this.file.id))
  }

  /** Takes findings in the code as it now stands. */
  report(findings: readonly Finding[]): void {
    const { id, loader, source } = this.file
    const module = { id, record: { loader, source, script: { code: this.code }, scriptMaps: [...this.maps] } }
    for (const finding of findings) {
      const location = locateInScript(module, finding, this.settings)
      this.#problems[`${finding.kind}s`].push(problem(finding.id, finding.text, location, ...finding.notes))
    }
  }
}
