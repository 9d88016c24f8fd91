import './counter.css'
import { step } from './settings.json'

const button = document.querySelector('#count')
let count = import.meta.hot?.data.count ?? 0

function render() {
  button.textContent = `Clicks: ${count}`
}

function increment() {
  count += step
  render()
}

button.addEventListener('click', increment)
render()

// The count passes from each version of this module to the next.
if (import.meta.hot) {
  import.meta.hot.accept()
  import.meta.hot.dispose(data => {
    data.count = count
    button.removeEventListener('click', increment)
  })
}
