export function Count(props: { value: number }) {
  return <span>Clicks: {props.value}</span>
}
