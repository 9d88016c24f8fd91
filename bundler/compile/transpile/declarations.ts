import type * as Oxc from 'oxc-transform'
import { nativeLibrary } from '../../native-library.ts'

const oxc = nativeLibrary<typeof Oxc>('oxc-transform')

/** The `.d.ts` of a source. Unset unless its exports state their types, as `isolatedDeclarations` asks. */
export function declarationOf(path: string, source: string): string | undefined {
  if (!/\.[cm]?tsx?$/.test(path)) return undefined
  const { code, errors } = oxc().isolatedDeclarationSync(path, source)
  return errors.length === 0 ? code : undefined
}
