<script setup lang="ts">
import { useFleet } from '../stores/fleet'
import { useSettings } from '../stores/settings'
import MeanVelocity from './MeanVelocity.vue'

const fleet = useFleet()
const settings = useSettings()

function inUnit(knots: number): string {
  return `${Math.round(settings.unit === 'km/h' ? knots * 1.852 : knots)} ${settings.unit}`
}
</script>

<template>
  <section>
    <h2>Ships</h2>
    <table v-if="fleet.ships.length">
      <thead>
        <tr>
          <th>Name</th>
          <th>Heading</th>
          <th>Velocity</th>
          <th>Coordinates</th>
          <th>Engine</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="ship in fleet.ships" :key="ship.id">
          <td>{{ ship.name }}</td>
          <td>{{ ship.heading }}°</td>
          <td :class="{ speeding: ship.velocity > settings.speedLimit }">
            {{ inUnit(ship.velocity) }}
          </td>
          <td>{{ ship.coordinates.map((miles) => miles.toFixed(1)).join(', ') }}</td>
          <td>{{ ship.engine.rating }} kN</td>
        </tr>
      </tbody>
    </table>
    <p v-else>No ships.</p>
    <div class="fields">
      <label>
        Unit
        <select v-model="settings.unit">
          <option>knots</option>
          <option>km/h</option>
        </select>
      </label>
      <MeanVelocity :format="inUnit" />
    </div>
  </section>
</template>
