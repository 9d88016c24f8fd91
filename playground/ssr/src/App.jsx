import { useEffect, useState } from 'react'
import look from './app.module.css'

export default function App({ url }) {
  const [greeting, setGreeting] = useState('')
  const [isLive, setLive] = useState(false)
  useEffect(() => setLive(true), [])
  const ask = async () => setGreeting(await (await fetch('/api/greeting')).text())
  return (
    <main>
      <h1 className={look.title}>{`Rendered ${url}`}</h1>
      <button disabled={!isLive} onClick={ask}>
        Ask the API
      </button>
      <output>{greeting}</output>
    </main>
  )
}
