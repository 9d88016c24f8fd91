/** Calls `report` for each error and rejection that the app leaves unhandled. `isPlain` is off for one with no error behind it. */
export function onUncaught(report: (error: unknown, isPlain: boolean) => void): void {
  // The app's own listeners may come after this one.
  const later = (event: Event, error: unknown, isPlain: boolean): void =>
    void setTimeout(() => event.defaultPrevented || report(error, isPlain))
  addEventListener('error', event => {
    // Up to version 18, React lets every error of a render reach the window, and throws again those that no boundary takes.
    const isRehearsal = new Error().stack?.includes('invokeGuardedCallback')
    if (!isRehearsal) later(event, event.error ?? event.message, event.error !== null && event.error !== undefined)
  })
  addEventListener('unhandledrejection', event => later(event, event.reason, true))
}
