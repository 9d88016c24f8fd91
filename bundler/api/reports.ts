import { expectShape, MESSAGES } from '../host/shapes.ts'
import type { Metafile } from '../records/metafile.ts'
import { formatMessage } from '../messages/format.ts'
import { completeMessage, type PartialMessage } from '../messages/message.ts'
import { group, option } from '../options/declare.ts'
import { boolean, custom, integer, isPlainObject, oneOf } from '../options/kinds.ts'
import { LOG_OPTIONS } from '../options/tables.ts'
import { describeMetafile } from './analyze.ts'
import type { AnalyzeMetafileOptions, FormatMessagesOptions } from '../host/api-types.ts'

const { color, logStyle } = LOG_OPTIONS
const FORMAT_OPTIONS = group(
  { kind: option(oneOf('error', 'warning')), terminalWidth: option(integer()), color, logStyle },
  'kind',
)
const ANALYZE_OPTIONS = group({ verbose: option(boolean), color })
const METAFILE = custom('the metafile of a build', value => isPlainObject(value) && isPlainObject(value.outputs))

export function formatMessagesSync(messages: PartialMessage[], options: FormatMessagesOptions): string[] {
  expectShape(MESSAGES, messages, 'messages')
  expectShape(FORMAT_OPTIONS, options, 'options')
  return messages.map(message => formatMessage(completeMessage(message), options))
}

export function analyzeMetafileSync(given: Metafile | string, options: AnalyzeMetafileOptions = {}): string {
  const metafile = typeof given === 'string' ? (JSON.parse(given) as Metafile) : given
  expectShape(METAFILE, metafile, 'metafile')
  expectShape(ANALYZE_OPTIONS, options, 'options')
  return describeMetafile(metafile, options)
}
