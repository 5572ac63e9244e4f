/**
 * Puts a request to the hook of a window and of each frame in it that it may reach, and returns the
 * answers. The extension runs this function's source in the page, so it must use nothing outside it.
 */
export function askFrames(top: Window, version: number, request: string): unknown[] {
  const answers: unknown[] = []
  const windows = [top]
  for (const current of windows) {
    try {
      for (let index = 0; current[index]; index++) windows.push(current[index]!)
    } catch {
      // A window of another origin throws past its last frame.
    }
    let hook: { version: unknown; request(text: string): unknown } | undefined
    try {
      hook = Reflect.get(current, '__STOREGUARD__')
      if (!hook) continue
      const answer =
        hook.version === version ? hook.request(request) : JSON.stringify({ version: hook.version })
      answers.push(typeof answer === 'string' ? answer : null)
    } catch {
      if (hook) answers.push(null)
    }
  }
  return answers
}
