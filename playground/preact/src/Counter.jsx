import { useContext, useState } from 'preact/hooks'
import { Unit } from './unit.jsx'

export function Counter() {
  const [count, setCount] = useState(0)
  const unit = useContext(Unit)
  return (
    <button id="count" onClick={() => setCount(count + 1)}>
      Clicks: {count} {unit}
    </button>
  )
}
