// HTTP/1.1 allows six connections per host, so tabs share one event stream. Each tab starts with its own, and so is
// told what it missed. It relays every frame to the others, and gives its stream up once it is level with a newer one.
// Whenever a tab is in doubt (a gap, silence, the holder has gone) it opens its own again.
import type { Frame, PageMessage, ServerMessage, Version } from './protocol.ts'

export interface ChannelOptions {
  /** Absolute, and ends in `RUNTIME_PATH`. */
  readonly url: string
  readonly transport: 'sse' | 'ws'
  version(): Version
  onMessage(message: ServerMessage): void
  onConnection(isOpen: boolean): void
}

export interface Channel {
  send(message: PageMessage): void
}

interface Connection {
  send?(text: string): void
  close(): void
}

type Transport = (url: string, query: string, onFrame: (text: string) => void, onLost: () => void) => Connection

/** Three of the server's heartbeats. */
const SILENCE_MS = 6000
const LONGEST_RETRY_MS = 1000
const MAX_UNSENT = 100

export function connect(options: ChannelOptions): Channel {
  const { url, transport } = options
  const tabs = transport === 'sse' ? new BroadcastChannel(url) : undefined
  const unsent: string[] = []
  let own: Connection | undefined
  /** The number of `own`, once its first frame has come. */
  let ownNumber: number | undefined
  let last: Frame | undefined
  let isOpen = false
  let failures = 0
  let timer: number | undefined

  function open(): void {
    hangUp()
    const { session, update } = options.version()
    const seen = last ? `&server=${last.server}&sequence=${last.sequence}` : ''
    const query = `session=${encodeURIComponent(session)}&update=${update}${seen}`
    own = (transport === 'sse' ? openStream : openSocket)(url, query, hearServer, lose)
    openIn(SILENCE_MS)
  }

  function openIn(milliseconds: number): void {
    clearTimeout(timer)
    timer = setTimeout(open, milliseconds)
  }

  function hangUp(): void {
    own?.close()
    own = ownNumber = undefined
  }

  function leave(): void {
    if (ownNumber !== undefined) tabs?.postMessage('left')
    hangUp()
    clearTimeout(timer)
  }

  function lose(): void {
    leave()
    setOpen(false)
    openIn(Math.min(LONGEST_RETRY_MS, 50 * 2 ** failures++))
  }

  function setOpen(value: boolean): void {
    if (isOpen === value) return
    isOpen = value
    options.onConnection(value)
  }

  function accept(frame: Frame, isNew: boolean): void {
    failures = 0
    openIn(SILENCE_MS)
    if (isNew) last = { ...frame, messages: [] }
    for (const text of unsent.splice(0)) transmit(text)
    setOpen(true)
    if (isNew) for (const message of frame.messages) options.onMessage(message)
  }

  function hearServer(text: string): void {
    const frame: Frame = JSON.parse(text)
    const isFirst = ownNumber === undefined
    ownNumber = frame.connection
    tabs?.postMessage(isFirst ? { ...frame, messages: [] } : frame)
    accept(frame, isFirst || frame.sequence > last!.sequence)
  }

  function hearTab({ data: frame }: MessageEvent<Frame | 'left'>): void {
    if (frame === 'left') {
      if (!own) openIn(Math.random() * 100)
    } else if (ownNumber !== undefined) {
      if (frame.server !== last!.server) return
      if (frame.connection < ownNumber) {
        if (frame.messages.length === 0) tabs!.postMessage(last)
      } else if (frame.sequence === last!.sequence) hangUp()
    } else if (!own) {
      const missed = frame.server === last?.server ? frame.sequence - last.sequence : Infinity
      if (missed > Math.sign(frame.messages.length)) open()
      else accept(frame, missed === 1)
    }
  }

  function transmit(text: string): void {
    if (transport === 'sse') post(url, text)
    else own?.send?.(text)
  }

  tabs?.addEventListener('message', hearTab)
  addEventListener('pagehide', leave)
  document.addEventListener('freeze', leave)
  // The tab in front takes the stream, so that its updates do not pass through a throttled one.
  const resume = (): void => {
    if (!own) open()
  }
  document.addEventListener('visibilitychange', () => document.hidden || resume())
  document.addEventListener('resume', resume)
  addEventListener('pageshow', event => event.persisted && resume())
  open()

  return {
    send(message) {
      const text = JSON.stringify(message)
      if (isOpen && (tabs || ownNumber !== undefined)) transmit(text)
      else if (unsent.length < MAX_UNSENT) unsent.push(text)
    },
  }
}

const openStream: Transport = (url, query, onFrame, onLost) => {
  const source = new EventSource(`${url}events?${query}`)
  source.addEventListener('message', event => onFrame(event.data))
  source.addEventListener('error', onLost)
  return { close: () => source.close() }
}

/** Browsers let any page open a socket, so the server asks for a ticket that only its own pages can read. */
const openSocket: Transport = (url, query, onFrame, onLost) => {
  const controller = new AbortController()
  const { signal } = controller
  let socket: WebSocket | undefined
  async function open(): Promise<void> {
    const ticket = await (await fetch(`${url}ticket`, { signal })).text()
    signal.throwIfAborted()
    socket = new WebSocket(`${url.replace(/^http/, 'ws')}socket?${query}&ticket=${encodeURIComponent(ticket)}`)
    socket.addEventListener('message', event => onFrame(event.data), { signal })
    socket.addEventListener('close', onLost, { signal })
  }
  open().catch(() => signal.aborted || onLost())
  return {
    send: text => socket?.send(text),
    close() {
      controller.abort()
      socket?.close()
    },
  }
}

let posting: Promise<unknown> | undefined

/** One at a time, to keep their order. A short one outlives the page, which may be about to reload. */
function post(url: string, body: string): void {
  const headers = { 'content-type': 'application/json' }
  const request = (): Promise<unknown> =>
    fetch(`${url}send`, { method: 'POST', headers, body, keepalive: body.length < 16_000 }).catch(() => {})
  const mine = (posting ? posting.then(request) : request()).then(() => {
    if (posting === mine) posting = undefined
  })
  posting = mine
}
