import './counter.js'
import { greet } from './greeting.js'

const show = text => (document.querySelector('#greeting').textContent = text)

show(greet('world'))

// This module takes new greetings, but not edits to itself: those reload the page.
import.meta.hot?.accept('./greeting.js', next => show(next.greet('world')))
