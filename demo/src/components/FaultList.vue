<script setup lang="ts">
import { faults, flags } from '../faults'
import { useSettings } from '../stores/settings'
import FlagHoist from './FlagHoist.vue'

const settings = useSettings()
</script>

<template>
  <section>
    <h2>Cause a fault</h2>
    <ul class="faults">
      <li v-for="fault in faults" :key="fault.label">
        <button @click="fault.cause">{{ fault.label }}</button>
        <span class="note">{{ fault.kinds }}</span>
      </li>
      <li>
        <label>Speed limit, by a text v-model <input v-model="settings.speedLimit" /></label>
        <span class="note">state</span>
      </li>
    </ul>
    <FlagHoist :flags="flags" />
  </section>
</template>
