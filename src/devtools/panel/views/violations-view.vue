<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { openersFor } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { locationOf } from '../model/row.js'
import NotConnected from './not-connected.vue'
import SplitView from './split-view.vue'
import ViolationDetails from './violation-details.vue'
import ViolationRow from './violation-row.vue'
import ViolationsToolbar from './violations-toolbar.vue'
import VirtualList from './virtual-list.vue'

const panel = usePanel()
const { listing, rows, guards, imported, frozen } = panel
const { shown, filteredCount } = listing
const list = useTemplateRef<{ focus(): void }>('list')
const selectedKey = ref<string>()
const selected = computed(() => shown.value.find(({ key }) => key === selectedKey.value))

function closeDetails(event?: KeyboardEvent): void {
  if (!selected.value) return
  // Else DevTools would also open its drawer.
  event?.stopPropagation()
  event?.preventDefault()
  selectedKey.value = undefined
  list.value?.focus()
}

/** The selection moves on, so that one can mute down the list. */
function toggleMute(): void {
  const row = selected.value
  if (!row) return
  const index = shown.value.indexOf(row)
  listing.toggleMute(row)
  if (selected.value) return
  selectedKey.value = (shown.value[index] ?? shown.value.at(-1))?.key
  list.value?.focus()
}

function onListKey({ key, ctrlKey, metaKey }: KeyboardEvent): void {
  if (key === 'm' && !ctrlKey && !metaKey) toggleMute()
  const row = selected.value
  const frame = row && key === 'Enter' && locationOf(row)
  if (row && frame) openersFor(panel, row)[0]?.open(frame)
}
</script>

<template>
  <ViolationsToolbar />
  <SplitView v-if="shown.length" :open="!!selected" @keydown.esc="closeDetails">
    <VirtualList
      ref="list"
      v-slot="{ item }"
      v-model="selectedKey"
      label="Violations"
      :items="shown"
      :item-height="40"
      @keydown="onListKey"
    >
      <ViolationRow :row="item" />
    </VirtualList>
    <template #details>
      <ViolationDetails
        v-if="selected"
        :key="selected.key"
        :row="selected"
        @close="closeDetails()"
        @mute="toggleMute"
      />
    </template>
  </SplitView>
  <div v-else-if="filteredCount" class="empty">
    <h2>No violation matches the filters</h2>
    <button class="action" @click="listing.resetFilters()">Clear filters</button>
  </div>
  <div v-else-if="rows.length" class="empty">
    <h2>Every violation is muted</h2>
    <p>Choose Show or Unmute all to see them again.</p>
  </div>
  <div v-else-if="imported" class="empty"><h2>This file has no violations</h2></div>
  <NotConnected v-else-if="!guards.length" />
  <div v-else-if="guards.every(({ mode }) => mode === 'bypass')" class="empty">
    <h2>Nothing is being checked</h2>
    <p>The mode is Bypass. Choose Warn or Throw to see violations.</p>
  </div>
  <div v-else class="empty">
    <h2>No violations{{ frozen ? ' before the pause' : '' }}</h2>
    <p>
      Use the app: a value that breaks its type shows up here. The Stores tab lists what is guarded.
    </p>
  </div>
</template>
