import { useState } from 'react'
import { Assets } from './Assets.jsx'
import card from './card.module.scss'
import './note.less'

export function App() {
  const [count, setCount] = useState(0)
  return (
    <main className="mx-auto grid max-w-xl gap-4 p-8">
      <h1 className="text-3xl text-brand">Styles and assets</h1>
      <button id="card" className={card.raised} onClick={() => setCount(count + 1)}>
        A Sass module, clicked {count} times
      </button>
      <p className="note">A note in Less</p>
      <Assets />
    </main>
  )
}
