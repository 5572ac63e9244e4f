<script setup lang="ts">
import { computed, ref } from 'vue'
import { matcher } from '../model/listing.js'
import { MODES, storesShape } from '../model/messages.js'
import { usePanel } from '../model/panel.js'
import { useReports } from '../model/reports.js'
import { showNumber } from '../wording.js'
import NotConnected from './not-connected.vue'
import StoreRows from './store-rows.vue'

/** With more stores than this, they start closed. */
const MAX_OPEN = 12

const { guards } = usePanel()
const stores = useReports('stores', storesShape)
const filter = ref('')
const onlyGaps = ref(false)

const shown = computed(() => {
  const matches = matcher(filter.value)
  return (stores.value ?? []).flatMap((store) => {
    const members = store.members.filter(
      ({ name, type, loose }) =>
        matches(`${store.id}.${name} ${type ?? ''}`) &&
        (!onlyGaps.value || type === undefined || loose?.length),
    )
    const isWanted = matches(store.id) && (!onlyGaps.value || store.overBudget)
    return members.length || isWanted ? { store, members } : []
  })
})

const coverage = computed(() => {
  const actions = (stores.value ?? [])
    .flatMap((store) => store.members)
    .filter(({ kind }) => kind === 'action')
  const guarded = actions.filter(({ type }) => type !== undefined)
  return `Actions guarded: ${showNumber(guarded.length)} of ${showNumber(actions.length)}`
})

const appOverrides = computed(() =>
  guards.value.flatMap(({ fromApp }) => fromApp.filter(({ scope }) => scope)),
)
</script>

<template>
  <NotConnected v-if="!guards.length" />
  <template v-else-if="stores">
    <div v-if="stores.length" class="bar">
      <input v-model="filter" type="search" placeholder="Filter" aria-label="Filter stores" />
      <label class="check"><input v-model="onlyGaps" type="checkbox" /> Only gaps</label>
      <span class="quiet end">{{ coverage }}</span>
    </div>
    <p v-if="appOverrides.length" class="banner pins">
      <span>Set by the app:</span>
      <span v-for="({ scope, mode }, index) in appOverrides" :key="index" class="chip">
        <span class="clipped">{{ scope }}</span> <b>{{ MODES[mode] }}</b>
      </span>
    </p>
    <div v-if="shown.length" class="scroller">
      <table class="stores" aria-label="Stores">
        <thead>
          <tr>
            <th>Name</th>
            <th class="wide-only">Type</th>
            <th class="figure">Checks</th>
            <th class="figure violations">Violations</th>
            <th
              class="figure time"
              title="Time spent checking. For actions, estimated from a sample."
            >
              Time
            </th>
            <th class="mode">Mode</th>
          </tr>
        </thead>
        <StoreRows
          v-for="{ store, members } in shown"
          :key="`${store.guard.id}/${store.id}`"
          :store="store"
          :members="members"
          :starts-open="shown.length <= MAX_OPEN"
        />
      </table>
    </div>
    <div v-else-if="stores.length" class="empty">
      <h2>{{ filter ? 'No store matches the filter' : 'No gaps: everything is guarded' }}</h2>
      <button class="action" @click="((filter = ''), (onlyGaps = false))">Show all stores</button>
    </div>
    <div v-else class="empty">
      <h2>No stores yet</h2>
      <p>Add <code>pinia.use(guardPlugin())</code>. A store is listed once the app has used it.</p>
    </div>
  </template>
</template>
