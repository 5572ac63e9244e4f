/**
 * Makes the function that names the properties of one file, which must be asked in the order of the
 * text. A name is the keys of the declarations around the property, and its own: `Book.author.name`.
 * Namesakes, as in two branches of a union, are numbered from the second on: `Shape.size~2`.
 */
export function fieldNamer(): (keys: string[]) => string {
  const counts = new Map<string, number>()
  return (keys) => {
    const name = keys.join('.')
    const count = (counts.get(name) ?? 0) + 1
    counts.set(name, count)
    return count > 1 ? `${name}~${count}` : name
  }
}
