import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Middleware } from '../../bundler/index.ts'
import { refuse } from '../http/exchange.ts'

/** Passes a request down a list. One that throws, or hands an error on, ends it with a 500. */
export function runMiddleware(
  list: readonly Middleware[],
  request: IncomingMessage,
  response: ServerResponse,
  { done, onError }: { done(): void; onError(error: unknown): void },
): void {
  function fail(error: unknown): void {
    onError(error)
    refuse(response, 500, error instanceof Error ? error.message : String(error))
  }
  function step(at: number): void {
    if (at === list.length) return done()
    try {
      void Promise.resolve(list[at](request, response, error => (error ? fail(error) : step(at + 1)))).catch(fail)
    } catch (error) {
      fail(error)
    }
  }
  step(0)
}
