import { useState } from 'react'

const STEP = 1

export function useCounter() {
  const [count, setCount] = useState(0)
  return { count, increment: () => setCount(count + STEP) }
}
