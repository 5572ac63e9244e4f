const MAX_WORD_LENGTH = 64

/** Edits between two words, where swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  let twoAbove: number[] = []
  let above = Array.from({ length: b.length + 1 }, (_, column) => column)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const replace = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        replace,
        above[j]! + 1,
        row[j - 1]! + 1,
        swapped ? twoAbove[j - 2]! + 1 : Infinity,
      )
    }
    twoAbove = above
    above = row
  }
  return above[b.length]!
}

function normalize(word: string): string {
  return word.toLowerCase().replace(/[-_ ]/g, '')
}

/** The candidate that `word` is probably a misspelling of. Case and separators cost nothing. */
export function closest(
  word: string,
  candidates: Iterable<string>,
  maxEdits = 2,
): string | undefined {
  if (word.length > MAX_WORD_LENGTH) return undefined
  const wanted = normalize(word)
  let best: string | undefined
  let bestEdits = maxEdits + 1
  for (const candidate of candidates) {
    if (candidate === word || candidate.length > MAX_WORD_LENGTH) continue
    const other = normalize(candidate)
    if (Math.abs(other.length - wanted.length) >= bestEdits) continue
    const edits = distance(wanted, other)
    // Short words are all near one another: one edit needs four letters, and two need eight.
    if (edits < bestEdits && edits * 4 <= Math.max(other.length, wanted.length)) {
      best = candidate
      bestEdits = edits
    }
  }
  return best
}

/** A sentence to append to a message, or nothing when no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = closest(word, candidates)
  return match === undefined ? '' : ` Did you mean ${JSON.stringify(match)}?`
}
