export interface Booking {
  shipId: string
  nights: number
}

export async function findBerth({ shipId, nights }: Booking): Promise<{ berth: string }> {
  const response = await fetch(`api/berth.json?ship=${shipId}&nights=${nights}`)
  if (!response.ok) throw new Error(`No berth could be found: ${response.status}`)
  return response.json()
}
