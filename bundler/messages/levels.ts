/** From the most talkative to the least. */
export const LOG_LEVELS = ['verbose', 'debug', 'info', 'warning', 'error', 'silent'] as const
export const LOG_STYLES = ['default', 'visualstudio'] as const

export type LogLevel = (typeof LOG_LEVELS)[number]
export type LogStyle = (typeof LOG_STYLES)[number]
