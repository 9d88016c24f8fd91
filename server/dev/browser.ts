import { problem } from '../../bundler/index.ts'
import { reasonOf } from '../http/failure.ts'
import type { Terminal } from './terminal.ts'

/** `page` is the `open` option. As in other dev servers, the variable `BROWSER` names the program, or is `none`. */
export async function openBrowser(base: string, page: string | boolean | undefined, terminal: Terminal): Promise<void> {
  const name = process.env.BROWSER
  if (name === 'none') return
  try {
    const url = new URL(typeof page === 'string' ? page : '', base).href
    const { default: open } = await import('open')
    await open(url, name ? { app: { name } } : {})
  } catch (error) {
    terminal.problems({ warnings: [problem('cannot-open', `Cannot open the browser: ${reasonOf(error)}`)] })
  }
}
