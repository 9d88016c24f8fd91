// What the soak and load scripts share: a small React app in a temporary folder, served by the real command.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { createProject } from '../test/support/project.js'
import { bin, userEnvironment } from '../test/support/cli.js'

/** Runs in the server's process, and answers each message with its memory: after a collection, if it can make one. */
const PROBE = `const answer = () => (globalThis.gc?.(), process.send(process.memoryUsage()))
process.on('message', () => (globalThis.gc ? (gc(), setTimeout(answer, 500)) : answer()))
process.on('disconnect', () => process.exit())`

export const partPath = index => `src/Part${index}.jsx`

export const part = (index, version) => `import { useState } from 'react'
export default function Part${index}() {
  const [count, setCount] = useState(0)
  return <button id="part${index}" onClick={() => setCount(count + 1)} data-count={count}>part ${index} version ${version}</button>
}
`

export const sheet = version => `#root { order: ${version} }\n`

function appFiles(parts) {
  const indexes = Array.from({ length: parts }, (_, index) => index)
  return {
    'package.json': '{ "dependencies": { "react": "*", "react-dom": "*" } }',
    'index.html': '<!doctype html><div id="root"></div><script type="module" src="/src/main.jsx"></script>',
    'src/main.jsx': `import { createRoot } from 'react-dom/client'
import './main.css'
${indexes.map(index => `import Part${index} from './Part${index}.jsx'`).join('\n')}
createRoot(document.querySelector('#root')).render(<>${indexes.map(index => `<Part${index} />`).join('')}</>)
`,
    'src/main.css': sheet(0),
    ...Object.fromEntries(indexes.map(index => [partPath(index), part(index, 0)])),
  }
}

/** Calls `use` with the project, its `url` on loopback and `memory()`, and then removes it all. */
export async function withServedApp(parts, use, { collects = false } = {}) {
  const cleanUps = []
  const project = createProject({ teardown: cleanUp => cleanUps.push(cleanUp) }, appFiles(parts))
  const server = fork(bin, ['start', '--port=0'], {
    cwd: project.root,
    env: userEnvironment(),
    execArgv: [...(collects ? ['--expose-gc'] : []), '--import', `data:text/javascript,${encodeURIComponent(PROBE)}`],
    stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
  })
  const exited = once(server, 'exit')
  async function memory() {
    server.send('memory')
    return (await once(server, 'message'))[0]
  }
  try {
    const [greeting] = await Promise.race([once(server.stdout, 'data'), exited])
    const [url] = /http:\S+/.exec(greeting) ?? []
    if (!url) throw new Error('The server did not start')
    server.stdout.resume()
    return await use({ ...project, url, memory })
  } finally {
    server.kill()
    await exited
    for (const cleanUp of cleanUps) cleanUp()
  }
}
