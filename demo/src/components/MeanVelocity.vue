<script setup lang="ts">
// A component of its own, so that a getter that throws takes down this line and not the table.
import { useFleet } from '../stores/fleet'

defineProps<{ format: (knots: number) => string }>()
const fleet = useFleet()
</script>

<template>
  <p>Mean velocity: {{ format(fleet.meanVelocity) }}</p>
</template>
