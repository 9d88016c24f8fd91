import { BUILD_ROWS } from './build.ts'
import { ROLLUP_ROWS } from './rollup.ts'
import type { Row } from './row.ts'
import { SCRIPT_ROWS } from './scripts.ts'
import { SERVER_ROWS } from './server.ts'
import { SHARED_ROWS } from './shared.ts'

/** Where two rows set one option of ours, the later wins. */
export const VITE_OPTIONS: readonly Row[] = [
  ...SHARED_ROWS,
  ...SCRIPT_ROWS,
  ...SERVER_ROWS,
  ...BUILD_ROWS,
  ...ROLLUP_ROWS,
]
