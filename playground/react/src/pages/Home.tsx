import { AccentPicker } from '../components/AccentPicker'
import { Card } from '../components/Card'
import { Counter } from '../components/Counter'
import { Tasks } from '../components/Tasks'

export function Home() {
  return (
    <>
      <h1>Edit, save, carry on</h1>
      <p>Change any file in playground/react/src. The page follows, and keeps what you did.</p>
      <Card title="A hook and a helper" file="components/Counter.tsx">
        <Counter />
      </Card>
      <Card title="A context" file="accent.tsx">
        <AccentPicker />
      </Card>
      <Card title="Packages from npm" file="components/Tasks.tsx">
        <Tasks />
      </Card>
    </>
  )
}
