#!/usr/bin/env node
// Holds connections to a server of its own, on loopback, during edits. It fails on any failed or stale response.
// Usage: node bench/load.mjs [--connections=200] [--seconds=30]
import { once } from 'node:events'
import { Agent, get } from 'node:http'
import { createInterface } from 'node:readline'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { part, partPath, withServedApp } from './served-app.mjs'

const PARTS = 100
const EDIT_EVERY_MS = 100
/** The share of connections that listen for updates. The others load the app again and again. */
const STREAM_SHARE = 0.25

const options = { connections: { type: 'string', default: '200' }, seconds: { type: 'string', default: '30' } }
const { values: flags } = parseArgs({ options })
const counts = { edits: 0, responses: 0, updates: 0, failed: 0, stale: 0 }
let isOver = false

const versionIn = code => Number(/part 0 version (\d+)/.exec(code)?.[1] ?? -1)

async function open(url, agent) {
  const [response] = await once(
    get(url, { agent, signal: AbortSignal.timeout((Number(flags.seconds) + 60) * 1000) }),
    'response',
  )
  if (response.statusCode !== 200) throw new Error(`${url} gave ${response.statusCode}`)
  counts.responses++
  return response
}

/** Like a browser, it keeps packs by URL. What it gets must hold every edit that was saved before it asked. */
async function keepLoading(url) {
  const agent = new Agent({ keepAlive: true, maxSockets: 1 })
  const versionByPack = new Map()
  while (!isOver) {
    const saved = counts.edits
    const packs = (await text(await open(url, agent))).match(/\/@devsrv\/packs\/[^"]+/g)
    for (const pack of packs) {
      if (!versionByPack.has(pack))
        versionByPack.set(pack, versionIn(await text(await open(new URL(pack, url), agent))))
    }
    const served = Math.max(...packs.map(pack => versionByPack.get(pack)))
    if (served < saved && counts.stale++ < 5) console.error(`Version ${served} was served after ${saved} was saved`)
  }
  agent.destroy()
}

/** It must hear every update, in order, up to the last edit. */
async function keepListening(stream) {
  let last = 0
  let version = 0
  for await (const line of createInterface({ input: stream })) {
    for (const message of line ? JSON.parse(line.slice('data: '.length)).messages : []) {
      if (message.type !== 'update') continue
      if (message.update !== ++last) counts.stale++
      version = versionIn(message.code)
      counts.updates++
    }
    if (isOver && version === counts.edits) return void stream.destroy()
  }
  throw new Error('An event stream ended early')
}

async function keepEditing(app) {
  for (const end = Date.now() + Number(flags.seconds) * 1000; Date.now() < end; await sleep(EDIT_EVERY_MS)) {
    app.write(partPath(0), part(0, ++counts.edits))
  }
  isOver = true
}

await withServedApp(PARTS, async app => {
  await text(await open(app.url))
  const listeners = Math.floor(Number(flags.connections) * STREAM_SHARE)
  const streams = await Promise.all(Array.from({ length: listeners }, () => open(`${app.url}@devsrv/events`)))
  const loaders = Array.from({ length: Number(flags.connections) - listeners }, () => keepLoading(app.url))
  for (const { status, reason } of await Promise.allSettled([
    ...streams.map(keepListening),
    ...loaders,
    keepEditing(app),
  ])) {
    if (status === 'rejected' && counts.failed++ === 0) console.error(reason)
  }
})
console.table(counts)
process.exitCode = counts.failed + counts.stale === 0 ? 0 : 1
