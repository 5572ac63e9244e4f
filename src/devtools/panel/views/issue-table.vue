<script setup lang="ts">
import { computed, ref } from 'vue'
import type { LogEntry } from '../../protocol.js'

const FIRST_ISSUES = 6

const { entry } = defineProps<{ entry: LogEntry }>()

const issues = computed(() => entry.comparisons)
const whole = ref(false)
const shown = computed(() => (whole.value ? issues.value : issues.value.slice(0, FIRST_ISSUES)))
const hasPlaces = computed(() => entry.comparisons.some(({ place }) => place))
const untold = computed(() => /…and .* in all$/.exec(entry.violation.message)?.[0])
</script>

<template>
  <table class="issues" aria-label="Issues">
    <thead>
      <tr>
        <th v-if="hasPlaces">Where</th>
        <th>Expected</th>
        <th>Actual</th>
      </tr>
    </thead>
    <tbody v-for="({ place, expected, actual, advice }, index) in shown" :key="index">
      <tr>
        <td v-if="hasPlaces" class="code" :rowspan="advice ? 2 : 1">
          {{ place || '(whole value)' }}
        </td>
        <td class="expected">{{ expected }}</td>
        <td class="actual">{{ actual }}</td>
      </tr>
      <tr v-if="advice">
        <td colspan="2" class="quiet">{{ advice }}</td>
      </tr>
    </tbody>
  </table>
  <button v-if="issues.length > FIRST_ISSUES" class="link" @click="whole = !whole">
    {{ whole ? 'Show less' : `Show all ${issues.length} issues` }}
  </button>
  <p v-if="untold" class="quiet">{{ untold }}</p>
</template>
