import { createSignal } from 'solid-js'
import { Count } from './Count.tsx'

export function App() {
  const [count, setCount] = createSignal<number>(0)
  return (
    <>
      <h1>Solid</h1>
      <button id="count" onClick={() => setCount(count() + 1)}>
        <Count value={count()} />
      </button>
    </>
  )
}
