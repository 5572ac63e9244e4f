/** Links from file to file. */
export class Graph {
  private readonly links = new Map<string, Set<string>>()

  add(from: string, to: string): void {
    this.links.set(from, (this.links.get(from) ?? new Set<string>()).add(to))
  }

  /** The file, and all that it leads to, however indirectly. */
  reach(file: string): Set<string> {
    const reached = new Set([file])
    for (const each of reached) for (const next of this.links.get(each) ?? []) reached.add(next)
    return reached
  }

  clear(): void {
    this.links.clear()
  }
}
