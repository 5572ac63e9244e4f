import { _t } from 'storeguard'
import { ref } from 'vue'
import { findBerth } from './api/berths'
import { createShipSource } from './ships/adapters'
import { ShipSource } from './ships/source'
import { useFleet } from './stores/fleet'
import { STORAGE_KEY, useSettings } from './stores/settings'

export interface Fault {
  label: string
  /** The kinds of violation that it causes. */
  kinds: string
  cause(): unknown
}

const describeShip = _t.fn({ this: 'Ship' })(function describeShip(this: { name: string } | void) {
  return this?.name
})

/** What FlagHoist is given. */
export const flags = ref<('pilot' | 'cargo')[]>(['cargo'])

export const faults: Fault[] = [
  {
    label: 'Order too much thrust',
    kinds: 'argument, state',
    cause: function overload() {
      useFleet().order({ shipId: 'tern', heading: 90, thrust: 900, engine: { rating: 150 } })
    },
  },
  {
    label: 'Load a wrong API reply',
    kinds: 'value, return, state, getter',
    cause: function loadDrifted() {
      return useFleet().load(createShipSource('api/ships-drifted.json'))
    },
  },
  {
    label: "Restore last release's storage",
    kinds: 'value, state',
    cause: function restoreStale() {
      localStorage.setItem(STORAGE_KEY, '{ "unit": "knot" }')
      useSettings().restore()
    },
  },
  {
    label: 'Time a ship that is not there',
    kinds: 'return',
    cause: function timeUnknownShip() {
      return useFleet().hoursToHarbour('albatross')
    },
  },
  {
    label: 'Ask for a berth for "two" nights',
    kinds: 'argument',
    cause: function askForBerth() {
      return findBerth({ shipId: 'tern', nights: Number('two') })
    },
  },
  {
    label: 'Import a broken engine',
    kinds: 'value',
    cause: function importEngine() {
      return _t('Engine')(JSON.parse('{ "rating": "400", "apiKey": "not for the log" }'))
    },
  },
  {
    label: 'Call a method without its ship',
    kinds: 'this',
    cause: function callDetached() {
      return describeShip()
    },
  },
  {
    label: 'Plug in half an adapter',
    kinds: 'port',
    cause: function plugIn() {
      return ShipSource.verify({ lists: async () => [] })
    },
  },
  {
    label: 'Hoist a flag that is not in the book',
    kinds: 'prop',
    cause: function hoist() {
      flags.value = ['cargo', 'pirate' as never]
    },
  },
  {
    label: 'Misspell a type',
    kinds: 'schema',
    cause: function misspell() {
      return _t('Shipp[]')(useFleet().ships)
    },
  },
]
