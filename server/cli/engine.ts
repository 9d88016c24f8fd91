import { setFlagsFromString } from 'node:v8'

/**
 * V8 optimises a function after little use, on threads that compete with ours and the browser's. A scan runs much
 * code briefly, so most of that never pays. Later versions of V8 have a cheaper middle tier and lack the flag.
 */
export function optimiseLater(): void {
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=1500000')
}
