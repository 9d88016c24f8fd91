import { readFile } from 'node:fs/promises'
import { createServer as createHttpServer } from 'node:http'
import { createServer } from 'devsrv'

const dev = await createServer({ appType: 'custom', server: { middlewareMode: true } })

async function render({ url }, response) {
  try {
    const template = await dev.transformIndexHtml(url, await readFile('index.html', 'utf8'))
    const markup = (await dev.ssrLoadModule('/src/entry-server.jsx')).render(url)
    response.writeHead(200, { 'content-type': 'text/html' }).end(template.replace('<!--app-html-->', () => markup))
  } catch (error) {
    response.writeHead(500, { 'content-type': 'text/plain' }).end(error.stack)
  }
}

const server = createHttpServer((request, response) =>
  dev.middlewares(request, response, () => render(request, response)),
)
server.listen(process.env.PORT ?? 5173, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`))
