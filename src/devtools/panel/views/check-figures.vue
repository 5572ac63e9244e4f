<script setup lang="ts">
import { computed } from 'vue'
import { showBriefly, showDuration } from '../wording.js'

interface Figures {
  checks: number
  violations: number
  ms: number
}

/** The cells show the sums over `of`. */
const { of } = defineProps<{ of: Figures[] }>()

const total = computed(() => {
  const sum = (figure: keyof Figures): number => of.reduce((all, each) => all + each[figure], 0)
  return { checks: sum('checks'), violations: sum('violations'), ms: sum('ms') }
})
</script>

<template>
  <td class="figure">{{ showBriefly(total.checks) }}</td>
  <td class="figure" :class="{ actual: total.violations }">{{ showBriefly(total.violations) }}</td>
  <td class="figure">{{ showDuration(total.ms) }}</td>
</template>
