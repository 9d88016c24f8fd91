import type { Activity, ScanTimes, Seed, Steps } from './data.ts'
import { ModuleIndex } from './module-index.ts'

/** Where the views get their data: from the dev server, or from the build that the page holds. */
export class Source {
  readonly isLive: boolean
  activity: Activity
  connection: 'connecting' | 'live' | 'lost' = 'connecting'
  #index: Promise<ModuleIndex> | undefined
  #lastIndex = new ModuleIndex({ modules: [], packages: [], entries: [] })
  #lastAsked = 0
  #lastAnswered = 0

  constructor({ build }: Seed, onChange: () => void) {
    this.isLive = !build
    this.activity = { updates: [], hooks: build?.hooks ?? [] }
    if (build) this.#index = Promise.resolve(new ModuleIndex(build.graph))
    else this.#listen(onChange)
  }

  /** Fetched only when a view needs it and it has changed. Without a server, the last one stays. */
  index(): Promise<ModuleIndex> {
    return (this.#index ??= this.#fetchIndex())
  }

  /** Answers can overtake each other, so one gives way to any that was asked for after it. */
  async #fetchIndex(): Promise<ModuleIndex> {
    const number = ++this.#lastAsked
    const graph = await ask<ModuleIndex['graph']>('graph').catch(() => undefined)
    if (graph && number > this.#lastAnswered) {
      this.#lastAnswered = number
      this.#lastIndex = new ModuleIndex(graph)
    }
    return this.#lastIndex
  }

  steps(id: string): Promise<Steps> {
    return ask(`steps?id=${encodeURIComponent(id)}`)
  }

  measureScan(): Promise<ScanTimes> {
    return ask('scan', 'POST')
  }

  #listen(onChange: () => void): void {
    const events = new EventSource(urlOf('events'))
    events.onmessage = ({ data }: MessageEvent<string>) => {
      this.activity = JSON.parse(data) as Activity
      this.connection = 'live'
      this.#index = undefined
      onChange()
    }
    events.onerror = () => {
      if (this.connection === 'lost') return
      this.connection = 'lost'
      onChange()
    }
  }
}

const urlOf = (part: string): string => `${location.pathname.replace(/\/$/, '')}/${part}`

async function ask<Answer>(part: string, method = 'GET'): Promise<Answer> {
  const response = await fetch(urlOf(part), { method }).catch(() => undefined)
  if (!response?.ok) throw new Error((await response?.text()) ?? 'The dev server does not answer.')
  return (await response.json()) as Answer
}
