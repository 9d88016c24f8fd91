import { Launcher } from './launcher.ts'

/** A thread is ended without notice. */
const SAVE_DELAY_MS = 400

new Launcher(__dirname, { command: 'build', saveDelay: SAVE_DELAY_MS }).run('compile-worker')
