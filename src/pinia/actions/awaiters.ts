// Tells, in V8, which async call the running code belongs to.
//
// Below the running frames, V8 lists the async functions that await their result. So each call's
// promise is awaited by a function with a name of its own, the call's marker. If the marker comes
// right below the running frames, they are the call's own function, or a `.then` of the promise that
// it returned. That holds whatever the app's functions are called, and so in a minified build too.
import { environment, markedCalls } from '../globals.js'

interface V8Frame {
  isAsync?(): boolean
  getFunctionName(): string | null
}

type Awaiter = (promise: Promise<unknown>, map: (value: unknown) => unknown) => Promise<unknown>

/** The frames as objects, since tools that map stacks to sources drop the word "async" from the text. */
function captureV8Frames(): V8Frame[] | undefined {
  let frames: V8Frame[] | undefined
  const settings = {
    stackTraceLimit: Infinity,
    prepareStackTrace(_error: unknown, given: V8Frame[]): void {
      frames = given
    },
  }
  const saved = Object.keys(settings).map((key) => [key, Reflect.get(Error, key)] as const)
  // Reflect.set does not throw where the app has frozen the built-ins.
  for (const [key, value] of Object.entries(settings)) Reflect.set(Error, key, value)
  try {
    // The hook runs when the stack is first read.
    Reflect.get(new Error(), 'stack')
  } finally {
    for (const [key, value] of saved) Reflect.set(Error, key, value)
  }
  return frames
}

export function hasV8Stacks(): boolean {
  environment.hasV8Stacks ??= Boolean(captureV8Frames())
  return environment.hasV8Stacks
}

/** The names of the async functions that await the running code, the nearest first. */
export function currentAwaiters(): (string | null)[] {
  const frames = captureV8Frames() ?? []
  return frames.filter((frame) => frame.isAsync?.()).map((frame) => frame.getFunctionName())
}

export function createMarker(): string {
  markedCalls.count++
  return `storeguard$${markedCalls.count}`
}

/** An async function named `marker`, which awaits a promise and maps its value. */
export function awaiterNamed(marker: string): Awaiter {
  const named: Record<string, Awaiter> = {
    async [marker](promise: Promise<unknown>, map: (value: unknown) => unknown) {
      return map(await promise)
    },
  }
  return named[marker] as Awaiter
}

/** Tries a marker out. The answer is in before any action that starts later can resume. */
export function probeAwaiters(): void {
  if (environment.showsAwaiters !== undefined) return
  environment.showsAwaiters = false
  const marker = createMarker()
  const work = Promise.resolve().then(() => {
    environment.showsAwaiters = currentAwaiters()[0] === marker
  })
  void awaiterNamed(marker)(work, () => {})
}
