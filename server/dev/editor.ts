import { lazyLibrary, problem } from '../../bundler/index.ts'
import type { Terminal } from './terminal.ts'

type LaunchEditor = (place: string, onError: (file: string, reason: string | null) => void) => void

const launchEditor = lazyLibrary<LaunchEditor>('launch-editor')

/** `column` is 0-based. Gives what to do, if it is known at once that there is no editor. */
export function openEditor(file: string, line: number, column: number, terminal: Terminal): string | undefined {
  let refusal: string | undefined
  launchEditor()(`${file}:${line}:${column + 1}`, (_file, reason) => {
    const text = `Cannot open an editor${reason ? `: ${reason}` : ''}`
    const remedy = 'Name yours in the variable LAUNCH_EDITOR, such as LAUNCH_EDITOR=code.'
    terminal.problems({ warnings: [problem('cannot-open', text, null, remedy)] })
    refusal = `${text}. ${remedy}`
  })
  return refusal
}
