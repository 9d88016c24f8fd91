import { addDays, format } from 'date-fns'
import { useState } from 'react'
import { Card } from '../components/Card'
import styles from './Calendar.module.css'

const FIRST_MONDAY = new Date(2024, 0, 1)

export default function Calendar() {
  const [week, setWeek] = useState(0)
  const days = Array.from({ length: 7 }, (_, day) => addDays(FIRST_MONDAY, week * 7 + day))
  return (
    <>
      <h1>Calendar</h1>
      <Card title="A lazy route" file="pages/Calendar.tsx">
        <ol id="week" className={styles.week}>
          {days.map(day => (
            <li key={day.getDay()}>{format(day, 'EEE d MMM')}</li>
          ))}
        </ol>
        <button id="next-week" onClick={() => setWeek(week + 1)}>
          Next week
        </button>
      </Card>
    </>
  )
}
