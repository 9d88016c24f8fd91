export { html, type HtmlOptions } from './html/html.ts'
export type { HtmlValue, HtmlVariable } from './html/variables.ts'
export { assets, type AssetsOptions } from './assets/assets.ts'
export { styles, type StylesOptions } from './styles/styles.ts'
