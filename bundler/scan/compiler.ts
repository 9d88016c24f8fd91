import { hash } from 'node:crypto'
import { DiskCache } from '../cache/cache.ts'
import { compile, type Compiled, type CompileInput } from '../compile/compile.ts'
import type { PluginHost } from '../host/host.ts'
import type { Settings } from '../options/settings.ts'
import { isInPackage } from '../paths.ts'
import type { ModuleRecord } from '../records/record.ts'
import { emptyReport } from '../records/report.ts'
import { decodeText } from '../text/decode.ts'
import { Pacer } from './pacer.ts'

/** Other loaders do little but copy. */
const WORTH_CACHING = /^([jt]sx?|json|(\w+-)?css)$/

/** Stands for code that is its own source. No script can be this text. */
const SAME_AS_SOURCE = '\0'

/** Compiles, unless the disk cache has the record. */
export class Compiler {
  readonly cache: DiskCache | undefined
  readonly #settings: Settings
  readonly #pacer = new Pacer()

  constructor(settings: Settings, host: PluginHost) {
    this.#settings = settings
    const hooks = host.onTransform.filter(({ options }) => options.stage === 'compiled')
    const hookFacts = hooks.map(({ plugin, options }) => [plugin, options])
    this.cache = settings.cache ? new DiskCache(settings, hookFacts) : undefined
  }

  /** With the settings and the hooks of the `compiled` stage, it identifies all that goes into a record. */
  keyOf(input: CompileInput): string {
    const { id, loader, moduleType, compilerOptions, references, maps, resolveDir, isFromDisk } = input
    const injected = input.injected.map(({ record: { script } }) =>
      [...script.localExports, ...script.reexports].map(({ name }) => name),
    )
    const facts = JSON.stringify([
      id,
      loader,
      moduleType,
      compilerOptions,
      references,
      maps,
      resolveDir,
      isFromDisk,
      injected,
    ])
    return hash('sha1', hash('sha1', input.contents) + facts, 'base64')
  }

  compile(input: CompileInput, key: string): Promise<Compiled> {
    // Packages have the longest chains of imports, and each link would otherwise wait for a whole level of the app.
    return this.#pacer.run(() => this.#recallOrCompile(input, key), isInPackage(input.id))
  }

  async #recallOrCompile(input: CompileInput, key: string): Promise<Compiled> {
    const cache = WORTH_CACHING.test(input.loader ?? '') ? this.cache : undefined
    if (!cache) return compile(input, this.#settings)
    const stored = cache.get(key) as ModuleRecord | undefined
    if (stored) return { record: withSource(stored, decodeText(input.contents)), problems: emptyReport() }

    let isRepeatable = true
    const transformCompiled: CompileInput['transformCompiled'] = async (...args) => {
      const transformed = await input.transformCompiled(...args)
      isRepeatable = transformed.isRepeatable
      return transformed
    }
    const compiled = await compile({ ...input, transformCompiled }, this.#settings)
    const { record, problems } = compiled
    // A record with messages, or one that depends on other files, is made anew each time.
    if (record && isRepeatable && Object.values(problems).every(list => list.length === 0)) {
      cache.set(input.id, key, () => withoutSource(record), record.sourceBytes)
    }
    return compiled
  }
}

/** The source is read anyway, to find the key. A stylesheet's may have been decoded by its `@charset`, so it stays. */
function withoutSource(record: ModuleRecord): ModuleRecord {
  if (record.style) return record
  const { script, source } = record
  return { ...record, source: '', script: script.code === source ? { ...script, code: SAME_AS_SOURCE } : script }
}

function withSource(record: ModuleRecord, source: string): ModuleRecord {
  if (record.style) return record
  const { script } = record
  return { ...record, source, script: script.code === SAME_AS_SOURCE ? { ...script, code: source } : script }
}
