// The types were written by hand, from one reply that happened to be complete. The Drift tab shows where
// they are untrue, and its Fix buttons edit this file. `npm run demo:reset` puts it back.

export interface Sailor {
  id: number
  name: string
  rank: 'captain' | 'mate' | 'deckhand'
  cabin: string
  licences: string[]
  daysAtSea: number
  onLeave?: boolean
}

export async function listCrew(ship: string): Promise<Sailor[]> {
  const response = await fetch(`api/crew/${ship}.json`)
  if (!response.ok) throw new Error(`The crew could not be loaded: ${response.status}`)
  return response.json()
}
