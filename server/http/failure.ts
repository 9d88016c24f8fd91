import { type BuildFailure, type Message, failure, isFailure, problem, type MessageId } from '../../bundler/index.ts'

/** Why a server cannot start. It has `errors`, as a failed build has. */
export function serverFailure(id: MessageId, text: string, ...notes: string[]): BuildFailure {
  return failure({ errors: [problem(id, text, null, ...notes)] }, 'Serving')
}

export const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code

export function messagesOf(error: unknown): Message[] {
  if (isFailure(error)) return error.errors
  const frames = (error instanceof Error && error.stack?.match(/(?<=^ +)at .*/gm)) || []
  return [problem('server-error', reasonOf(error), null, ...(frames.length > 0 ? [frames.join('\n')] : []))]
}
