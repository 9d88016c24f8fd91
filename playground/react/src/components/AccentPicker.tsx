import { useAccent } from '../accent'

export function AccentPicker() {
  const { accent, nextAccent } = useAccent()
  return (
    <button id="accent" onClick={nextAccent}>
      Accent: {accent}
    </button>
  )
}
