import { acceptHMRUpdate, defineStore } from 'pinia'
import type { Types } from 'storeguard'
import type { ShipSource } from '../ships/source'

export type Ship = Types['Ship']
export type Order = Types['Order']

/** Nautical miles from the harbour to the chart's edges. */
export const CHART = { east: 60, north: 30 }
const FULL_SPEED = 24

function wrapAround(position: number, edge: number): number {
  return ((position + 3 * edge) % (2 * edge)) - edge
}

export const useFleet = defineStore('fleet', {
  state: () => ({ ships: [] as Ship[], orders: [] as Order[] }),
  getters: {
    meanVelocity: ({ ships }) =>
      ships.reduce((sum, ship) => sum + ship.velocity, 0) / (ships.length || 1),
  },
  actions: {
    async load(source: ShipSource) {
      this.ships = await source.list()
    },
    order(order: Order) {
      const ship = this.ships.find(({ id }) => id === order.shipId)
      if (!ship) return
      ship.heading = order.heading
      ship.velocity = Math.round((FULL_SPEED * order.thrust) / ship.engine.rating)
      this.orders = [order, ...this.orders].slice(0, 3)
    },
    hoursToHarbour(shipId: string) {
      const ship = this.ships.find(({ id }) => id === shipId)
      return Math.hypot(...(ship?.coordinates ?? [0, 0])) / (ship?.velocity ?? 0)
    },
    sail(hours: number) {
      for (const ship of this.ships) {
        const angle = (ship.heading * Math.PI) / 180
        const distance = ship.velocity * hours
        if (Number.isNaN(angle + distance)) continue
        const [east, north] = ship.coordinates
        ship.coordinates = [
          wrapAround(east + Math.sin(angle) * distance, CHART.east),
          wrapAround(north + Math.cos(angle) * distance, CHART.north),
        ]
      }
    },
  },
  guard: {
    state: { ships: 'Ship[]', orders: 'Order[]' },
    getters: { meanVelocity: 'number' },
    actions: {
      order: { args: ['Order'] },
      hoursToHarbour: { args: ['string'], returns: 'number' },
    },
  },
})

import.meta.hot?.accept(acceptHMRUpdate(useFleet, import.meta.hot))
