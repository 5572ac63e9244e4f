<script setup lang="ts">
import { CHART, useFleet } from '../stores/fleet'

const fleet = useFleet()
const viewBox = [-CHART.east, -CHART.north, 2 * CHART.east, 2 * CHART.north].join(' ')
</script>

<template>
  <svg
    class="chart"
    :viewBox="viewBox"
    role="img"
    aria-label="Chart of the ships around the harbour"
  >
    <circle v-for="miles in [15, 30, 45, 60]" :key="miles" :r="miles" class="range" />
    <circle r="0.8" />
    <text y="3.4">Harbour</text>
    <g
      v-for="ship in fleet.ships"
      :key="ship.id"
      :transform="`translate(${ship.coordinates[0]} ${-ship.coordinates[1]})`"
    >
      <path d="M0 -2 L1.3 1.6 L0 0.8 L-1.3 1.6 Z" :transform="`rotate(${ship.heading ?? 0})`" />
      <text y="4.4">{{ ship.name }}</text>
    </g>
  </svg>
</template>
