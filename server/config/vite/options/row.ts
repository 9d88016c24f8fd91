// The rows of the table of Vite's options. The translation, its warnings and docs/vite.md all come from them.
import type { Plugin, Untyped } from '../../../../bundler/index.ts'
import type { ViteConfig, ViteProject } from '../../../../plugins/vite/project.ts'
import type { Command } from '../../define.ts'
import type { Config } from '../../options.ts'

export type Translation = Omit<Config, 'plugins'> & { plugins?: Plugin[] }

export interface Setting {
  /** The last part of the option's name. */
  readonly key: string
  /** The user's file does not set it. */
  readonly isFromPlugin: boolean
  /** All that is set, for an option whose meaning depends on another. */
  readonly options: ViteConfig
  readonly project: ViteProject
  readonly command: Command
  /** Warns that this option, or the part of it below, is not honoured. */
  refuse(advice: string, part?: string): undefined
}

export interface Row {
  /** Paths in Vite's config, with a space between two. `a.{b,c}` stands for `a.b` and `a.c`. */
  readonly names: string
  readonly fate: 'translated' | 'needless' | 'refused'
  /** For the docs: what it becomes, why it needs nothing, or what to do instead. */
  readonly text: string
  translate(value: Untyped, setting: Setting): Translation | false | undefined
}

export const translated = (names: string, text: string, translate: Row['translate']): Row => ({
  names,
  fate: 'translated',
  text,
  translate,
})

/** devsrv has an option of the same name and meaning. */
export const same = (names: string, text = 'The same'): Row =>
  translated(names, text, (value, { key }) => ({ [key]: value }))

/** Vite's dev server does not read it either. */
export const inBuilds = (row: Row): Row => ({
  ...row,
  translate: (value, setting) => setting.command === 'build' && row.translate(value, setting),
})

export const needless = (names: string, text: string): Row => ({
  names,
  fate: 'needless',
  text,
  translate: () => false,
})

/** The `harmless` values ask for what devsrv does anyway. */
export const refused = (names: string, text: string, ...harmless: unknown[]): Row => ({
  names,
  fate: 'refused',
  text,
  translate: (value, { refuse }) => !harmless.includes(value) && refuse(text),
})

export function namesOf(names: string): string[] {
  return names.split(' ').flatMap(name => {
    const [, before, choices, after] = /^(.*?)\{(.*?)\}(.*)$/.exec(name) ?? []
    return choices ? choices.split(',').flatMap(choice => namesOf(before + choice + after)) : name
  })
}
