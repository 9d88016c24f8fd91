import { Counter } from './Counter.jsx'
import { UnitProvider } from './unit.jsx'

export function App() {
  return (
    <UnitProvider>
      <h1>Preact</h1>
      <Counter />
    </UnitProvider>
  )
}
