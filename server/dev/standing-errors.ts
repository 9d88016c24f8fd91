import { resolve } from 'node:path'
import { toPageErrors, type Message } from '../../bundler/index.ts'
import type { PageError, ServerMessage } from '../../client-runtime/protocol.ts'
import { openEditor } from './editor.ts'
import type { Terminal } from './terminal.ts'

/** The errors that pages show now. Only a file that one of them names may be opened in the editor. */
export class StandingErrors {
  /** The hot session sends these itself. */
  ofBuild: readonly Message[] = []
  #ofConfig: readonly Message[] = []
  #ofTypes: readonly Message[] | undefined
  readonly #thrownIn = new Set<string | undefined>()
  readonly #root: string
  readonly #terminal: Terminal
  readonly #send: (message: ServerMessage) => void

  constructor(root: string, terminal: Terminal, send: (message: ServerMessage) => void) {
    this.#root = root
    this.#terminal = terminal
    this.#send = send
  }

  setOfConfig(errors: readonly Message[]): void {
    this.#ofConfig = errors
    this.#terminal.problems({ errors: [...errors] })
    this.#send(this.#messageOf('errors', errors))
  }

  setOfTypes(errors: Message[]): void {
    if (errors.length === 0 && this.#ofTypes?.length) this.#terminal.event('fixed', 'no errors of types are left')
    this.#ofTypes = this.#terminal.problems({ errors }).errors
    this.#send(this.#messageOf('type-errors', this.#ofTypes))
  }

  addThrown(error: PageError): PageError {
    this.#thrownIn.add(error.location?.file)
    return error
  }

  /** For a page that connects. */
  messages(): ServerMessage[] {
    const ofConfig = this.#ofConfig.length > 0 ? [this.#messageOf('errors', this.#ofConfig)] : []
    return this.#ofTypes ? [...ofConfig, this.#messageOf('type-errors', this.#ofTypes)] : ofConfig
  }

  /** Gives whether the file may be opened, or why that failed. */
  open(file: string, line: number, column: number): boolean | string {
    const all = [...this.ofBuild, ...this.#ofConfig, ...(this.#ofTypes ?? [])]
    if (!all.some(({ location }) => location?.file === file) && !this.#thrownIn.has(file)) return false
    return openEditor(resolve(this.#root, file), line, column, this.#terminal) ?? true
  }

  #messageOf(type: 'errors' | 'type-errors', errors: readonly Message[]): ServerMessage {
    return { type, errors: toPageErrors(errors, this.#root) }
  }
}
