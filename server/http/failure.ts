import { type Message, problem } from '../../bundler/index.ts'

/** Why a server cannot start. It has `errors`, as a failed build has. */
export class ServerFailure extends Error {
  readonly errors: Message[]
  readonly warnings: Message[] = []

  constructor(id: string, text: string, ...notes: string[]) {
    super(text)
    this.errors = [problem(id, text, null, ...notes)]
  }
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code

export function messagesOf(error: unknown): Message[] {
  const errors = (error as Partial<ServerFailure> | undefined)?.errors
  return errors?.[0]?.notes ? errors : [problem('server-error', reasonOf(error))]
}
