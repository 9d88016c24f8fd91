/** The candidate that `word` is most likely a typo of, if any is close enough to offer. */
export function closestWord(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let bestDistance = Math.min(3, Math.floor(word.length / 4) + 1) + 1
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bestDistance) continue
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase())
    if (distance < bestDistance && distance < word.length) [best, bestDistance] = [candidate, distance]
  }
  return best
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = []
  let above = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1))
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1)
    }
    twoAbove = above
    above = row
  }
  return above[b.length]
}

/** The note that offers the closest candidate, as a list to spread into `problem`: empty if none is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string[] {
  const closest = closestWord(word, candidates)
  return closest === undefined ? [] : [`Did you mean "${closest}"?`]
}
