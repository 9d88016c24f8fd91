export { html, type HtmlOptions } from './html/html.ts'
export type { HtmlValue, HtmlVariable } from './html/variables.ts'
