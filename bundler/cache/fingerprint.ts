import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { types } from 'node:util'
import type { Settings } from '../options/settings.ts'

/** Those whose versions `package.json` leaves open, and that shape a record. */
const LIBRARIES = ['lightningcss', '@swc/core']

/** They change nothing in a record, and often differ from run to run or from one copy of a project to another. */
const IRRELEVANT = /^(entryPoints|color|logLevel|logLimit|logStyle|metafile|write|root|outdir|cache|alias|aliasRules)$/

/** Names all that records depend on beside their own input: the options, devsrv's code and its libraries. */
export function fingerprint(settings: Settings, more: unknown): string {
  const options = Object.entries(settings).filter(([name]) => !IRRELEVANT.test(name))
  const facts = [options, more, process.versions.v8, ownStamps(), LIBRARIES.map(manifestOf)]
  const text = JSON.stringify(facts, (_key, value: unknown) =>
    types.isRegExp(value) || typeof value === 'function' ? String(value) : value,
  )
  return createHash('sha1').update(text).digest('base64url')
}

/** Building devsrv writes a hash of its code. In a checkout, the compiler may have run since. */
function ownStamps(): (string | number)[] {
  const dist = fileURLToPath(new URL('../..', import.meta.url))
  const stamps = readdirSync(dist).flatMap((name): string | number | [] =>
    name === 'code-hash'
      ? readFileSync(join(dist, name), 'utf8')
      : name.endsWith('.tsbuildinfo')
        ? statSync(join(dist, name)).ctimeMs
        : [],
  )
  return [readFileSync(join(dist, '../package.json'), 'utf8'), ...stamps]
}

function manifestOf(name: string): string | undefined {
  for (const folder of createRequire(import.meta.url).resolve.paths(name) ?? []) {
    const path = join(folder, name, 'package.json')
    if (statSync(path, { throwIfNoEntry: false })) return readFileSync(path, 'utf8')
  }
  return undefined
}
