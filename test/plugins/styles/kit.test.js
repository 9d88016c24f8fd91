import t from 'tap'
import { assets, styles } from '../../../dist/plugins/index.js'
import { createKit } from '../../../dist/server/testing.js'

function openKit(t, plugins, files) {
  const kit = createKit(plugins, files)
  t.teardown(() => kit.close())
  return kit
}

t.test('styles() compiles a module, and an edit to its partial updates the page in place', async t => {
  const kit = openKit(t, styles(), {
    'main.js': `export { title } from './a.module.less'`,
    'a.module.less': '@import "sizes"; .title { order: @order }',
    'sizes.less': '@order: 1;',
  })
  t.match(await kit.transform('a.module.less'), { contents: 'order: 1', loader: 'local-css' })
  const { title } = await kit.run()
  t.match((await kit.build()).outputs['main.css'], `.${title} {`)
  t.match(await kit.edit('sizes.less', '@order: 2;'), { page: 'update' })
  t.match(await kit.edit('sizes.less', '@order: {'), { page: 'error' })
})

t.test('assets() inlines a file below its limit, and emits one that reaches it', async t => {
  const kit = openKit(t, assets({ inlineLimit: 4 }), {
    'main.js': `export { default as small } from './a.png'; export { default as large } from './b.png'`,
    'a.png': 'abc',
    'b.png': 'abcd',
  })
  t.match({ ...(await kit.run()) }, { small: /^data:image\/png/, large: /b-\w+\.png$/ })
})
