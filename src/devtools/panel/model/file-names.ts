// A row has room for a file's name, but an app may have thirty files named `index.vue`.

/** `index.vue`, and a router's `[id].vue`, say nothing without their folder. */
const NEEDS_FOLDER = /^(index\.|\[|$)/

function lastSegments(path: string, count: number): string {
  return path.split('/').slice(-count).join('/')
}

/** The end of `path`, with as many folders as it takes to tell it from each of `others`. */
export function shortPath(path: string, others: string[] = []): string {
  const depth = path.split('/').length
  const rivals = others.filter((other) => other !== path)
  let count = NEEDS_FOLDER.test(lastSegments(path, 1)) ? 2 : 1
  const isAmbiguous = (): boolean =>
    rivals.some((other) => lastSegments(other, count) === lastSegments(path, count))
  while (count < depth && isAmbiguous()) count++
  return lastSegments(path, count)
}
