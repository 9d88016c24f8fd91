import SquareWorker from './square.js?worker'

function show(text) {
  document.querySelector('ul').append(Object.assign(document.createElement('li'), { textContent: text }))
}

function ask(port, question) {
  port.onmessage = ({ data }) => show(data)
  port.postMessage(question)
}

ask(new Worker(new URL('./square.js', import.meta.url), { type: 'module' }), 3)
ask(new SquareWorker(), 4)
ask(new SharedWorker(new URL('./tabs.js', import.meta.url), { type: 'module' }).port, 'hello')

// Add a file to that folder, or to a new one inside it, and it shows.
const notes = import.meta.glob('./notes/**/*.txt', { eager: true, query: '?raw', import: 'default' })
for (const [path, text] of Object.entries(notes)) show(`${path} says: ${text}`)
