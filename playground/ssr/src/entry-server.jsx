import { renderToString } from 'react-dom/server'
import App from './App.jsx'

export const render = url => renderToString(<App url={url} />)
