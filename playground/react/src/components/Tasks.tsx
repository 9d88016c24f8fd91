import classNames from 'classnames'
import { nanoid } from 'nanoid'
import { useState } from 'react'
import styles from './Tasks.module.css'

const newTask = (text: string) => ({ id: nanoid(), text, isDone: false })

export function Tasks() {
  const [tasks, setTasks] = useState(() => [newTask('Save a file and watch this list stay')])
  const add = (form: FormData) => setTasks([...tasks, newTask(String(form.get('text')))])
  const toggle = (id: string) =>
    setTasks(tasks.map(task => (task.id === id ? { ...task, isDone: !task.isDone } : task)))
  return (
    <form action={add}>
      {tasks.map(({ id, text, isDone }) => (
        <label key={id} className={classNames(styles.task, { [styles.done]: isDone })}>
          <input type="checkbox" checked={isDone} onChange={() => toggle(id)} /> {text}
        </label>
      ))}
      <input id="new-task" name="text" aria-label="New task" placeholder="Add a task" required />
    </form>
  )
}
