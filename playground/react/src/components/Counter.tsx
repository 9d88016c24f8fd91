import { describeParity } from '../parity'
import { useCounter } from '../useCounter'
import styles from './Counter.module.css'

export function Counter() {
  const { count, increment } = useCounter()
  return (
    <>
      <button id="count" className={styles.button} onClick={increment}>
        Clicks: {count}
      </button>
      <span id="parity">{describeParity(count)}</span>
    </>
  )
}
