import type { Settings } from '../options/settings.ts'
import type { Module } from '../records/module.ts'
import type { Arranged } from './arrange.ts'
import { Minifier } from './minify/minifier.ts'
import { Mapper } from './output/source-maps.ts'
import type { LastTexts } from './render/context.ts'
import type { DiskCache } from '../cache/cache.ts'

/** All that one link keeps for the next with the same settings. It makes a rebuild faster, and never different. */
export class LinkMemory {
  /** By the first entry of each program. */
  readonly arranged = new WeakMap<Module, Arranged | undefined>()
  readonly texts: LastTexts = new WeakMap()
  readonly mapper: Mapper
  readonly minifier: Minifier

  constructor(settings: Settings, cache?: DiskCache) {
    this.mapper = new Mapper(settings)
    this.minifier = new Minifier(settings, cache)
  }
}
