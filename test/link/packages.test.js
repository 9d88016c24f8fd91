import { pathToFileURL } from 'node:url'
import t from 'tap'
import { linkProject } from './support.js'

/** Each program computes something with one package. They differ in format, size and the tricks that they use. */
const PROGRAMS = {
  three: `import * as THREE from 'three'
    const mesh = new THREE.Mesh(new THREE.TorusGeometry(2, 1, 8, 12), new THREE.MeshBasicMaterial())
    const hits = new THREE.Raycaster(new THREE.Vector3(2, 0.1, 9), new THREE.Vector3(0, 0, -1)).intersectObject(mesh)
    export default [hits.map(hit => hit.distance), new THREE.Color('teal').getHSL({})]`,
  typescript: `import ts from 'typescript5'
    export default ts.transpileModule('enum A { B } class C { constructor(private d?: A) {} async e() { await this?.d } }', {}).outputText`,
  rxjs: `import { from, lastValueFrom, map, mergeMap, of, scan, toArray } from 'rxjs'
    export default lastValueFrom(from([1, 2, 3]).pipe(mergeMap(n => of(n, n * 2)), scan((a, b) => a + b), map(String), toArray()))`,
  'date-fns': `import { addBusinessDays, format, formatDistance } from 'date-fns'; import { de } from 'date-fns/locale/de'
    const day = new Date(2020, 1, 28)
    export default [format(addBusinessDays(day, 3), 'PPPP', { locale: de }), formatDistance(day, new Date(2021, 5, 1))]`,
  'lodash-es': `import _, { merge } from 'lodash-es'
    export default [merge({ a: [1] }, { a: [0, 2] }), _([3, 1, 2]).sortBy().map(String).value(), _.template('<%= a %>!')({ a: 1 })]`,
  react: `import { createElement, useId } from 'react'; import { renderToString } from 'react-dom/server'
    export default renderToString(createElement(() => createElement('p', { id: useId() }, 'a < b')))`,
  'react-router': `import { generatePath, matchRoutes } from 'react-router'
    export default [generatePath('/a/:b', { b: 'c' }), matchRoutes([{ path: '/a', children: [{ path: ':id' }] }], '/a/7').at(-1).params]`,
  preact: `import { h, toChildArray } from 'preact'; import { memo } from 'preact/compat'
    export default [toChildArray([h('a', { b: 1 }), [null, 'c']]).map(child => child.props ?? child), typeof memo(() => null)]`,
  vue: `import { createSSRApp } from 'vue'; import { renderToString } from 'vue/server-renderer'
    export default renderToString(createSSRApp({ data: () => ({ list: [1, 2] }), template: '<i v-for="n in list">{{ n * 2 }}</i>' }))`,
  svelte: `import { compile } from 'svelte/compiler'
    export default compile('<script>let n = $state(0)</script><b onclick={() => n++}>{n}</b><style>b { top: 0 }</style>', {}).js.code`,
  'solid-js': `import { createComponent, For } from 'solid-js'; import { renderToString } from 'solid-js/web'
    export default renderToString(() => createComponent(For, { each: [1, 2], children: n => 'item' + n }))`,
  lit: `import { css, html, LitElement } from 'lit'
    class Tag extends LitElement { static properties = { size: {} } }
    export default [css\`a { top: \${1}px }\`.cssText, html\`<a>\${2}</a>\`.values, Tag.observedAttributes]`,
  postcss: `import postcss from 'postcss'
    const plugin = { postcssPlugin: 'upper', Declaration(declaration) { declaration.value = declaration.value.toUpperCase() } }
    export default postcss([plugin]).process('a { color: red }', { from: undefined }).then(result => result.css)`,
  parse5: `import { parse, serialize } from 'parse5'
    export default serialize(parse('<table><b>&copy;<tr><td>x'))`,
  fastify: `import fastify from 'fastify'
    const schema = { querystring: { type: 'object', properties: { n: { type: 'integer' } } } }
    export default fastify().get('/', { schema }, async ({ query }) => query).inject('/?n=3').then(reply => reply.body)`,
  'fast-check': `import fc from 'fast-check'
    export default fc.sample(fc.record({ a: fc.string(), b: fc.array(fc.integer()) }), { seed: 1, numRuns: 3 })`,
  'magic-string': `import MagicString from 'magic-string'
    const text = new MagicString('let a = 1').overwrite(4, 5, 'name')
    export default [text.toString(), text.generateMap({ hires: true }).mappings]`,
  picomatch: `import picomatch from 'picomatch'
    export default ['a/b.js', 'a/.c.js', 'd.ts'].map(path => picomatch('**/*.{js,ts}')(path))`,
  'reflect-metadata': `import 'reflect-metadata'
    class Base {} class Derived extends Base {}
    Reflect.defineMetadata('role', 'admin', Base)
    export default Reflect.getMetadata('role', Derived)`,
  classnames: `import classNames from 'classnames'; import dedupe from 'classnames/dedupe'
    export default [classNames('a', { b: true, c: false }, ['d']), dedupe('a', 'a', { a: true })]`,
}

t.setTimeout(300_000)

for (const [name, program] of Object.entries(PROGRAMS)) {
  t.test(`${name} computes the same in a minified bundle`, async t => {
    const project = linkProject(t, { 'main.mjs': program })
    const output = await project.bundle({ format: 'cjs', platform: 'node', minify: true })
    const bundled = await (await output.load()).default
    t.same(bundled, await (await import(pathToFileURL(project.path('main.mjs')))).default)
  })
}
