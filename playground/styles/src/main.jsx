import { createRoot } from 'react-dom/client'
import { App } from './App.jsx'

createRoot(document.querySelector('#root')).render(<App />)
