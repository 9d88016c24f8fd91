import { createContext, useContext, useState, type ReactNode } from 'react'

const ACCENTS = ['indigo', 'teal', 'crimson']

const AccentContext = createContext({ accent: 'gray', nextAccent: () => {} })

export const useAccent = () => useContext(AccentContext)

export function AccentProvider({ children }: { children: ReactNode }) {
  const [turns, setTurns] = useState(0)
  const value = { accent: ACCENTS[turns % ACCENTS.length], nextAccent: () => setTurns(turns + 1) }
  return <AccentContext value={value}>{children}</AccentContext>
}
