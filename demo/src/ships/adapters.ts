import type { Types } from 'storeguard'
import { ShipSource } from './source'

class HttpShips implements ShipSource {
  readonly #url: string

  constructor(url: string) {
    this.#url = url
  }

  async list(): Promise<Types['Ship'][]> {
    const response = await fetch(this.#url)
    if (!response.ok) throw new Error(`The ships could not be loaded: ${response.status}`)
    return response.json()
  }
}

const noShips: ShipSource = { list: async () => [] }

/** Without a URL there is no network to ask, and the fleet stays empty. */
export function createShipSource(url?: string): ShipSource {
  return ShipSource.implement(url ? new HttpShips(url) : noShips)
}
