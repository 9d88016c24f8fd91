export interface CounterProps {
  label: string
}
