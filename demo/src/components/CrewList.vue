<script setup lang="ts">
// No store, no guard and no schema: only the TypeScript types of the API module.
import { ref } from 'vue'
import { listCrew, type Sailor } from '../api/crew'

const crew = ref<Sailor[]>([])

async function muster(): Promise<void> {
  crew.value = (await Promise.all(['petrel', 'tern'].map(listCrew))).flat()
}
</script>

<template>
  <section>
    <h2>Mend types that lie</h2>
    <div class="fields">
      <button @click="muster">Load the crews</button>
      <span class="note">Then open Drift in the panel, and press Fix all.</span>
    </div>
    <table v-if="crew.length">
      <thead>
        <tr>
          <th>Name</th>
          <th>Rank</th>
          <th>Cabin</th>
          <th>Days at sea</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="sailor in crew" :key="sailor.id">
          <td>{{ sailor.name }}</td>
          <td>{{ sailor.rank }}</td>
          <td>{{ sailor.cabin }}</td>
          <td>{{ sailor.daysAtSea }}</td>
        </tr>
      </tbody>
    </table>
  </section>
</template>
