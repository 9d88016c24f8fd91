import { posix } from 'node:path'
import { problem, type Plugin, type Untyped } from '../../bundler/index.ts'

/** Builds the server's side, and gives its exports to `use`. */
export type WithServerBuild = <Result>(use: (exports: Untyped) => Promise<Result>) => Promise<Result>

const OUTLET = /<!--\s*(app-html|ssr-outlet|app)\s*-->/

/** Writes `index.html` again for each route, with what the entry's `render(url)` gives in its outlet. */
export const prerender = (routes: readonly string[], withServerBuild: WithServerBuild): Plugin => ({
  name: 'devsrv:prerender',
  setup({ onBundle }) {
    onBundle({ order: 700 }, async ({ files }) => {
      const page = files.find(({ path }) => path === 'index.html')
      const refuse = (text: string, remedy: string) => ({ errors: [problem('cannot-prerender', text, null, remedy)] })
      if (!page || !OUTLET.test(String(page.contents)))
        return refuse('index.html has no place for the markup', 'Put <!--app-html--> where the app goes.')
      return withServerBuild(async ({ render }) => {
        if (typeof render !== 'function')
          return refuse(
            '"prerender.entry" does not export "render"',
            'Export a function that takes a URL and gives its markup.',
          )
        const byPath = new Map(files.map(file => [file.path, file]))
        for (const route of routes) {
          try {
            const answer = await render(route)
            const { html, head = '' } = typeof answer === 'string' ? { html: answer } : answer
            const path = posix.join('/', decodeURI(route), route.endsWith('.html') ? '' : 'index.html').slice(1)
            const contents = String(page.contents)
              .replace(/<!--\s*app-head\s*-->|(?=<\/head>)/, () => head)
              .replace(OUTLET, () => html)
            byPath.set(path, { ...page, path, contents })
          } catch (error) {
            return refuse(`Rendering "${route}" failed`, String(Object(error).stack ?? error))
          }
        }
        return { files: [...byPath.values()] }
      })
    })
  },
})
