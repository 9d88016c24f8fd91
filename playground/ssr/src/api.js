import { visits } from './visits.js'

export default {
  fetch: () => new Response(`Hello, number ${++visits.count}`),
}
