import t from 'tap'
import { findLayerFaults } from '../../scripts/layers.js'
import { createProject } from '../support/project.js'

const ALLOWED = {
  'bundler/scan/a.ts': `import { b } from '../compile/b.ts'`,
  'bundler/compile/b.ts': 'export const b = 1',
  'client-runtime/c.ts': '',
  'plugins/d.ts': '',
  'server/dev/e.ts': '',
}

const faultsWith = (t, files) => findLayerFaults(createProject(t, { ...ALLOWED, ...files }).root)

t.test('imports that run downward pass', async t => t.same(faultsWith(t, {}), []))

t.test('an upward import fails in any form', async t => {
  for (const line of [
    `import type { A } from '../scan/a.ts'`,
    `export * from '../scan/a.ts'`,
    `export type A = typeof import('../scan/a.ts')`,
    `await import('../scan/a.ts')`,
  ]) {
    const expected = ['bundler/css/up.ts imports bundler/scan/a.ts, which is not below it']
    t.same(faultsWith(t, { 'bundler/css/up.ts': line }), expected, line)
  }
})

t.test('so do a circle within one folder, and a folder with no layer', async t => {
  const circle = { 'plugins/x.ts': `import './y.ts'`, 'plugins/y.ts': `import './x.ts'` }
  t.same(faultsWith(t, circle), ['These import each other: plugins/x.ts → plugins/y.ts → plugins/x.ts'])
  t.match(faultsWith(t, { 'bundler/new/z.ts': '' }), [/in no layer/])
})
