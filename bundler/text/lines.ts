let lastText = ''
let lastStarts = [0]

/** The offset of each line. The last answer is kept, because one file's messages ask in a row. */
export function lineStarts(text: string): readonly number[] {
  if (text !== lastText) {
    lastText = text
    lastStarts = [0]
    for (const match of text.matchAll(/\r\n?|[\n\u2028\u2029]/g)) lastStarts.push(match.index + match[0].length)
  }
  return lastStarts
}

/** Both 0-based. */
export function lineAndColumn(starts: readonly number[], offset: number): { line: number; column: number } {
  let low = 0
  let high = starts.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (starts[middle] <= offset) low = middle
    else high = middle - 1
  }
  return { line: low, column: offset - starts[low] }
}

export const countLines = (text: string): number => lineStarts(text).length
