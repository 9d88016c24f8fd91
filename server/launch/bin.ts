#!/usr/bin/env node
import { avoidHugePages, optimiseLater, withUsualFlags } from '../cli/engine.ts'
import { Launcher } from './launcher.ts'

/** By then a server has built the app, and it has yet to change a flag to settle its memory. */
const SAVE_DELAY_MS = 2000

optimiseLater()
// A program that devsrv runs would inherit it.
if (process.argv[2] !== 'run') avoidHugePages()
const command = /^(start|dev|serve|run)$/.test(process.argv[2]) ? 'start' : 'build'
new Launcher(__dirname, { command, saveDelay: SAVE_DELAY_MS, aroundBuiltIn: withUsualFlags }).run('main')
