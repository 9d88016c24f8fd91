import { describe } from './describe.js'

onmessage = ({ data }) => postMessage(describe(data, data * data))
