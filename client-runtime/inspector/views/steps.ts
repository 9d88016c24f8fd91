import type { Step, Steps } from '../data.ts'
import { fill, h, keyed, refill } from '../dom.ts'
import { formatTime } from '../format.ts'
import { note, section } from '../parts.ts'
import type { Source } from '../source.ts'
import { codeView } from './code.ts'

/** A module's code after each plugin that changed it. */
export function stepsPanel(source: Source): { element: HTMLElement; show(id: string): Promise<void> } {
  const buttons = h('div.steps', { role: 'group', ariaLabel: 'Steps' })
  const errors = h('div')
  const code = h('div')
  let wanted: { id: string } | undefined
  let isAsking = false
  let shown = { id: '', json: '', at: 0 }

  function draw(id: string, answer: Steps): void {
    const json = JSON.stringify([answer.errors, answer.steps.map(step => step.code)])
    if (id === shown.id && json === shown.json) return
    const { steps } = answer
    shown = { id, json, at: id === shown.id ? Math.max(0, Math.min(shown.at, steps.length - 1)) : 0 }
    const choose = (at: number): void => {
      shown.at = at
      for (const [index, button] of [...buttons.children].entries()) button.ariaPressed = String(index === at)
      fill(code, steps[at] && codeOf(steps[at], steps[at - 1]))
    }
    refill(
      buttons,
      steps.map((step, at) => stepButton(step, () => choose(at))),
    )
    fill(
      errors,
      answer.errors.map(error => h('pre.error', {}, error)),
    )
    choose(shown.at)
  }

  return {
    element: section('Code after each plugin', errors, buttons, code),
    /** One request at a time, so that holding an arrow key does not queue up work for the server. */
    async show(id) {
      wanted = { id }
      if (isAsking) return
      isAsking = true
      while (wanted) {
        const request: { id: string } = wanted
        const answer = await source.steps(request.id).catch((error: Error) => ({ steps: [], errors: [error.message] }))
        if (wanted !== request) continue
        wanted = undefined
        draw(request.id, answer)
      }
      isAsking = false
    },
  }
}

function stepButton({ plugin, action, milliseconds = 0 }: Step, onclick: () => void): HTMLElement {
  const button = h(
    'button',
    { onclick },
    h('b', {}, plugin ?? action),
    h('span.dim', {}, plugin ? `${action} · ${formatTime(milliseconds)}` : 'devsrv'),
  )
  return keyed(`${plugin ?? ''} ${action}`, button)
}

function codeOf({ code, isCut }: Step, before: Step | undefined): HTMLElement[] {
  if (code === undefined) return [note('The contents are not text.')]
  return [codeView(code, before?.code), ...(isCut ? [note('The rest is too long to show.')] : [])]
}
