<script setup lang="ts">
// No store and no guard: the reply goes straight into the table, and is checked all the same.
import type { Types } from 'storeguard'
import { ref, watch } from 'vue'

const release = ref<'current' | 'next'>('current')
const arrivals = ref<Types['Arrival'][]>([])

async function loadArrivals(): Promise<void> {
  const response = await fetch(`api/${release.value}/arrivals.json`)
  if (!response.ok) throw new Error(`The arrivals could not be loaded: ${response.status}`)
  arrivals.value = await response.json()
}

watch(release, loadArrivals, { immediate: true })
</script>

<template>
  <section>
    <h2>Arrivals</h2>
    <table>
      <thead>
        <tr>
          <th>Name</th>
          <th>Berth</th>
          <th>Cargo</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="arrival in arrivals" :key="arrival.id">
          <td>{{ arrival.name }}</td>
          <td>{{ arrival.berth }}</td>
          <td>{{ arrival.cargo }} t</td>
        </tr>
      </tbody>
    </table>
    <div class="fields">
      <label>
        The server's release
        <select v-model="release">
          <option value="current">current</option>
          <option value="next">next, which renames a field</option>
        </select>
      </label>
    </div>
  </section>
</template>
