const numbers = new Intl.NumberFormat('en')
const compactNumbers = new Intl.NumberFormat('en', { notation: 'compact' })
const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' })

export function showNumber(count: number): string {
  return numbers.format(count)
}

/** For a badge, where there is room for four digits. */
export function showBriefly(count: number): string {
  return count < 10_000 ? String(count) : compactNumbers.format(count)
}

export function plural(count: number, noun: string): string {
  return `${showNumber(count)} ${noun}${count === 1 ? '' : 's'}`
}

export function showEchoes(count: number): string {
  return count === 1 ? '1 echo' : `${showNumber(count)} echoes`
}

export function showTime(time: number): string {
  return clock.format(time)
}

export function showDuration(ms: number): string {
  if (ms > 0 && ms < 0.1) return '<0.1 ms'
  return `${ms > 0 && ms < 100 ? ms.toFixed(1) : showNumber(Math.round(ms))} ms`
}
