export const describeParity = (count: number) => (count % 2 === 0 ? 'even' : 'odd')
