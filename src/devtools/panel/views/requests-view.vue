<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { isLoose, useEndpoints } from '../model/endpoints.js'
import { matcher } from '../model/listing.js'
import { usePanel } from '../model/panel.js'
import { showNumber } from '../wording.js'
import NotConnected from './not-connected.vue'
import NothingChecked from './nothing-checked.vue'
import RequestDetails from './request-details.vue'
import RequestRow from './request-row.vue'
import SplitView from './split-view.vue'
import VirtualList from './virtual-list.vue'

const { guards, isBypassed, viewState } = usePanel()
const endpoints = useEndpoints()
const list = useTemplateRef<{ focus(): void }>('list')
const filter = viewState.filters.requests
const onlyGaps = viewState.checkboxes.requestGaps
const selectedKey = ref<string>()

const found = computed(() => {
  const matches = matcher(filter.value)
  return (endpoints.value ?? []).filter((endpoint) => {
    const { label, status = '', checks } = endpoint
    const words = [label, status, ...checks.flatMap(({ subject, type }) => [subject, type])]
    return matches(words.join(' '))
  })
})
const shown = computed(() =>
  found.value.filter((endpoint) => !onlyGaps.value || endpoint.isGap || isLoose(endpoint)),
)
const selected = computed(() => shown.value.find(({ key }) => key === selectedKey.value))

const coverage = computed(() => {
  const checkable = (endpoints.value ?? []).filter(({ isGap, checks }) => isGap || checks.length)
  const checked = checkable.filter(({ isGap }) => !isGap)
  return checkable.length && !isBypassed.value
    ? `Checked: ${showNumber(checked.length)} of ${showNumber(checkable.length)}`
    : ''
})

function closeDetails(event?: KeyboardEvent): void {
  if (!selected.value) return
  // Else the dock would close too, or DevTools open its drawer.
  event?.stopPropagation()
  event?.preventDefault()
  selectedKey.value = undefined
  list.value?.focus()
}

function showAll(): void {
  filter.value = ''
  onlyGaps.value = false
}
</script>

<template>
  <NotConnected v-if="!guards.length" />
  <template v-else-if="endpoints?.length">
    <div class="bar">
      <input v-model="filter" type="search" placeholder="Filter" aria-label="Filter requests" />
      <label class="check"><input v-model="onlyGaps" type="checkbox" /> Only gaps</label>
      <span class="quiet end">{{ coverage }}</span>
    </div>
    <SplitView v-if="shown.length" :open="!!selected" @keydown.esc="closeDetails">
      <VirtualList
        ref="list"
        v-slot="{ item }"
        v-model="selectedKey"
        label="Requests"
        :items="shown"
        :item-height="40"
      >
        <RequestRow :endpoint="item" />
      </VirtualList>
      <template #details>
        <RequestDetails
          v-if="selected"
          :key="selected.key"
          :endpoint="selected"
          @close="closeDetails()"
        />
      </template>
    </SplitView>
    <NothingChecked v-else-if="isBypassed && found.length" />
    <div v-else class="empty">
      <h2 v-if="!found.length">No request matches the filter</h2>
      <h2 v-else-if="filter">What matches the filter has no gaps</h2>
      <h2 v-else>No gaps in what has been read so far</h2>
      <button class="action" @click="showAll">Show all requests</button>
    </div>
  </template>
  <NothingChecked v-else-if="isBypassed" />
  <div v-else-if="endpoints" class="empty">
    <h2>No requests yet</h2>
    <p>
      With <code>storeguard({ auto: true })</code> in the Vite config, each request, storage key and
      stream is listed once the served page has read it.
    </p>
  </div>
</template>
