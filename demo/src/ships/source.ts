import { definePort, type Adapter } from 'storeguard/ports'

export const ShipSource = definePort('ShipSource', {
  list: { args: [], returns: 'Promise<Ship[]>' },
})

export type ShipSource = Adapter<typeof ShipSource>
