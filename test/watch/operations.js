import { closeSync, openSync, renameSync, rmSync, writeFileSync, writeSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { takingAtMost } from '../support/time.js'

/** Part of what is being tested: an editor that is slow between two steps of a save. */
const dawdle = () => takingAtMost(20, () => setTimeout(10))

/** The ways in which editors save `text` to the absolute path `file`. */
export const SAVES = {
  'in place': (file, text) => writeFileSync(file, text),
  'rename over'(file, text) {
    writeFileSync(`${file}.8371`, text)
    renameSync(`${file}.8371`, file)
  },
  async 'truncate then write'(file, text) {
    const descriptor = openSync(file, 'w')
    await dawdle()
    writeSync(descriptor, text)
    closeSync(descriptor)
  },
  async 'backup and swap files'(file, text) {
    const swap = join(dirname(file), `.${basename(file)}.swp`)
    writeFileSync(swap, 'swap')
    renameSync(file, `${file}~`)
    await dawdle()
    writeFileSync(file, text)
    for (const scratch of [`${file}~`, swap]) rmSync(scratch)
  },
  async 'delete then write'(file, text) {
    rmSync(file)
    await dawdle()
    writeFileSync(file, text)
  },
  async 'twice in a millisecond'(file, text) {
    writeFileSync(file, `${text}// draft\n`.replace('"', '"draft '))
    await setTimeout(1)
    writeFileSync(file, text)
  },
}
