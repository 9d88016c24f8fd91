import { createContext } from 'preact'

export const Unit = createContext('')

export function UnitProvider({ children }) {
  return <Unit.Provider value="times">{children}</Unit.Provider>
}
