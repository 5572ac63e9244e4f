<script setup lang="ts">
import { _t } from 'storeguard'
import { onMounted, onUnmounted, ref } from 'vue'
import ArrivalTable from './components/ArrivalTable.vue'
import CrewList from './components/CrewList.vue'
import FaultList from './components/FaultList.vue'
import OrderForm from './components/OrderForm.vue'
import SeaChart from './components/SeaChart.vue'
import ShipTable from './components/ShipTable.vue'
import { lastError } from './errors'
import { flags } from './faults'
import type { ShipSource } from './ships/source'
import { useFleet } from './stores/fleet'
import { STORAGE_KEY, useSettings } from './stores/settings'

const { source, offline } = defineProps<{ source: ShipSource; offline: boolean }>()
const fleet = useFleet()
const settings = useSettings()
/** As the key of the page's parts, it also puts back what they hold themselves. */
const resets = ref(0)

async function reset(): Promise<void> {
  lastError.value = ''
  localStorage.removeItem(STORAGE_KEY)
  settings.restore()
  fleet.orders = []
  flags.value = ['cargo']
  resets.value++
  await fleet.load(source)
  _t.clear()
}

const clock = setInterval(() => fleet.sail(0.02), 500)
onMounted(() => settings.restore())
onMounted(() => fleet.load(source))
onUnmounted(() => clearInterval(clock))
</script>

<template>
  <header>
    <h1>Fleet tracker</h1>
    <p>A Storeguard demo. Cause a fault, then open the panel from the corner of the page.</p>
    <button @click="reset">Reset the data</button>
  </header>
  <div v-if="lastError" class="error" role="alert">
    <pre>{{ lastError }}</pre>
    <button @click="lastError = ''">Dismiss</button>
  </div>
  <main :key="resets">
    <div>
      <SeaChart />
      <ShipTable />
    </div>
    <div>
      <CrewList v-if="!offline" />
      <OrderForm />
      <FaultList />
      <ArrivalTable v-if="!offline" />
    </div>
  </main>
</template>
