import t from 'tap'
import { Packages } from '../../../dist/server/inspector/packages.js'
import { createProject } from '../../support/project.js'

t.test('each file is put down to its package', async t => {
  const project = createProject(t, {
    'package.json': '{ "name": "monorepo" }',
    'app/package.json': '{ "name": "app" }',
    'app/node_modules/preact/package.json': '\ufeff{ "name": "preact", "version": "1.0.0" }',
    'app/node_modules/preact/hooks/package.json': '{ "name": "preact-hooks" }',
    'app/node_modules/alias/package.json': '{ "name": "preact", "version": "2.0.0" }',
    'app/node_modules/broken/package.json': '{',
    'node_modules/.pnpm/@a+b@1/node_modules/@a/b/package.json': '{ "name": "@a/b", "version": 1 }',
    'ui/package.json': '{ "name": "ui", "version": "0.1.0" }',
    'ui/dist/package.json': '{ "type": "module" }',
  })
  const expected = {
    'app/src/main.js': { kind: 'app' },
    'shared/a.js': { kind: 'app' },
    'app/node_modules/preact/hooks/a.js': { name: 'preact', version: '1.0.0', isDuplicate: true },
    'app/node_modules/alias/a.js': { name: 'preact', version: '2.0.0', isDuplicate: true },
    'app/node_modules/broken/a.js': { name: 'broken', isDuplicate: false },
    'node_modules/.pnpm/@a+b@1/node_modules/@a/b/lib/a.js': { name: '@a/b', version: undefined },
    'ui/dist/a.js': { name: 'ui', folder: '../ui/' },
  }
  const packages = new Packages(project.path('app'))
  const indexes = Object.keys(expected).map(file => packages.indexOf({ namespace: 'file', path: project.path(file) }))
  for (const [at, [file, info]] of Object.entries(expected).entries()) t.has(packages.list()[indexes[at]], info, file)
})
