<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue'
import { openersFor } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { locationOf, type Row } from '../model/row.js'
import NotConnected from './not-connected.vue'
import NothingChecked from './nothing-checked.vue'
import SplitView from './split-view.vue'
import ViolationDetails from './violation-details.vue'
import ViolationRow from './violation-row.vue'
import ViolationsToolbar from './violations-toolbar.vue'
import VirtualList from './virtual-list.vue'

const panel = usePanel()
const { listing, rows, guards, imported, frozen, typesStatus, isBypassed } = panel
const { shown, filteredCount } = listing
const list = useTemplateRef<{ focus(): void }>('list')
const selectedKey = ref<string>()
const isIgnoring = ref(false)
const selected = computed(() => shown.value.find(({ key }) => key === selectedKey.value))

function closeDetails(event?: KeyboardEvent): void {
  if (!selected.value) return
  // Else DevTools would also open its drawer.
  event?.stopPropagation()
  event?.preventDefault()
  selectedKey.value = undefined
  list.value?.focus()
}

/** Selects a cause or an echo from a link in the details, which may mean bringing it into the list. */
function reveal(row: Row): void {
  if (selected.value && !selected.value.cause) listing.setOpen(selected.value.row, true)
  if (!shown.value.some(({ key }) => key === row.key)) {
    listing.resetFilters()
    listing.showsMuted.value ||= listing.mutes.has(row)
  }
  selectedKey.value = row.key
  list.value?.focus()
}

/** The selection moves on, so that one can mute down the list. */
function toggleMute(): void {
  const item = selected.value
  if (!item) return
  const index = shown.value.indexOf(item)
  listing.mutes.toggle(item.row)
  if (selected.value) return
  selectedKey.value = (shown.value[index] ?? shown.value.at(-1))?.key
  list.value?.focus()
}

function onListKey(event: KeyboardEvent): void {
  if (!selected.value || event.ctrlKey || event.metaKey || event.altKey) return
  const { row, cause } = selected.value
  switch (event.key) {
    case 'm':
      return toggleMute()
    case 'i':
      // Else the letter would land in the form's field.
      event.preventDefault()
      isIgnoring.value = true
      return
    case 'ArrowRight':
      return listing.setOpen(cause ?? row, true)
    case 'ArrowLeft':
      if (cause) selectedKey.value = cause.key
      else listing.setOpen(row, false)
      return
    case 'Enter': {
      const frame = locationOf(row)
      if (frame) openersFor(panel, row)[0]?.open(frame)
    }
  }
}

watch(
  panel.wanted,
  (wanted) => {
    const row = rows.value.find(({ key }) => key === wanted?.key)
    const cause = rows.value.find(({ key }) => key === row?.causeKey)
    if (cause) listing.setOpen(cause, true)
    if (row) reveal(row)
  },
  // The list can take the focus only once its tab is shown.
  { flush: 'post' },
)

// Another file's rows have the same keys.
watch(imported, (log) => log && (selectedKey.value = undefined))

// The form has had the focus. It also ends when its row leaves the list, as it does on Save.
watch(isIgnoring, (isOpen) => isOpen || list.value?.focus())
watch(
  () => selected.value?.key,
  () => (isIgnoring.value = false),
)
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
      <ViolationRow :item="item" />
    </VirtualList>
    <template #details>
      <ViolationDetails
        v-if="selected"
        :key="selected.key"
        v-model:ignoring="isIgnoring"
        :row="selected.row"
        :cause="selected.cause"
        @select="reveal"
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
  <NothingChecked v-else-if="isBypassed" />
  <div v-else-if="typesStatus.state === 'unavailable' || typesStatus.skipped" class="empty">
    <h2>Not everything is checked</h2>
    <p>What was checked has no violations. The note below says what was not, and why.</p>
  </div>
  <div v-else-if="typesStatus.state === 'reading'" class="empty">
    <h2>Waiting for types</h2>
    <p>
      The app's values are kept, and any that breaks its type shows up here when the types arrive.
    </p>
  </div>
  <div v-else class="empty">
    <h2>No violations{{ frozen ? ' before the pause' : '' }}</h2>
    <p>
      Use the app: a value that breaks its type shows up here. The Requests and Stores tabs list
      what is checked.
    </p>
  </div>
</template>
