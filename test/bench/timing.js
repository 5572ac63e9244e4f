const SAMPLES = 15
const SAMPLE_MS = 60

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

async function timeOf(run, count) {
  const start = performance.now()
  await run(count)
  return performance.now() - start
}

/** Median nanoseconds per operation, after warming up. `run(count)` does that many. */
export async function nanosPerOperation(run, warmUpMs = 2500) {
  let count = 1
  for (const end = performance.now() + warmUpMs; performance.now() < end;) {
    if ((await timeOf(run, count)) < SAMPLE_MS / 2) count *= 2
  }
  const samples = []
  while (samples.length < SAMPLES) samples.push(((await timeOf(run, count)) * 1e6) / count)
  return median(samples)
}

/** Median nanoseconds of work that can only be done once. `prepare` is not timed, and returns it. */
export async function nanosPerRun(prepare, runs = SAMPLES) {
  const samples = []
  for (let run = -3; run < runs; run++) {
    const time = await timeOf(await prepare())
    if (run >= 0) samples.push(time * 1e6)
  }
  return median(samples)
}

export function expectViolations(guard, count) {
  const found = guard.violations().length
  if (found !== count) throw new Error(`Expected ${count} violations, found ${found}`)
}

/** A contender that lets a bad value through would win unfairly. */
export function expectRefusal(run) {
  try {
    run()
  } catch {
    return
  }
  throw new Error('A bad value was accepted')
}
