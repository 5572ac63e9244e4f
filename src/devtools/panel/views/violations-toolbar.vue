<script setup lang="ts">
import { computed, ref, useTemplateRef } from 'vue'
import { saveFile } from '../copy/deliver.js'
import { ORDERS } from '../model/listing.js'
import { KINDS } from '../model/messages.js'
import { usePanel } from '../model/panel.js'
import { canIgnore } from '../model/rule-choices.js'
import { plural, showNumber } from '../wording.js'
import IconButton from './icon-button.vue'
import IgnoreAll from './ignore-all.vue'

const panel = usePanel()
const { listing, frozen, imported, preserve, rowsToExport, dropped, missed } = panel
const { text, kind, order, showsMuted, mutedCount, filteredCount, count } = listing
const picker = useTemplateRef('picker')
const ignoreAllButton = useTemplateRef('ignoreAllButton')
const isIgnoringAll = ref(false)
const canIgnoreAll = computed(() =>
  listing.matches.value.some(({ cause }) => canIgnore(cause) && !cause.violation.mended),
)

function closeIgnoreAll(): void {
  isIgnoringAll.value = false
  ignoreAllButton.value?.focus()
}

async function importLog(): Promise<void> {
  const [file] = picker.value!.files ?? []
  if (file) await panel.importLog(file)
  // Else choosing the same file again would be no change.
  picker.value!.value = ''
}

function exportLog(): Promise<void> {
  return panel.attempt('export the log', async () => {
    const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-')
    saveFile(`storeguard-${stamp}.json`, await panel.exportLog(), picker.value!)
  })
}
</script>

<template>
  <div class="bar">
    <IconButton icon="clear" label="Clear" :disabled="!!imported" @click="panel.clear()" />
    <IconButton
      icon="pause"
      label="Pause"
      :aria-pressed="!!frozen"
      :disabled="!!imported"
      @click="panel.togglePause()"
    />
    <span class="rule" />
    <input
      v-model="text"
      type="search"
      placeholder="Filter"
      aria-label="Filter violations"
      title="Words to find, or -word to leave out"
    />
    <select v-model="kind" aria-label="Kind">
      <option value="">All kinds</option>
      <option v-for="name in KINDS" :key="name">{{ name }}</option>
    </select>
    <span class="group">
      <select v-model="order" aria-label="Order">
        <option v-for="(label, name) in ORDERS" :key="name" :value="name">{{ label }}</option>
      </select>
      <span class="rule" />
      <label class="check" title="Keep violations when the page reloads or navigates">
        <input v-model="preserve" type="checkbox" /> Preserve log
      </label>
      <span class="rule" />
      <IconButton icon="import" label="Import log" @click="picker!.click()" />
      <IconButton
        icon="export"
        label="Export log"
        :disabled="!rowsToExport.length"
        @click="exportLog"
      />
      <span class="rule" />
      <button
        ref="ignoreAllButton"
        class="tool"
        title="Make a baseline: silence today's faults, so that new ones stand out"
        :aria-pressed="isIgnoringAll"
        :disabled="!canIgnoreAll"
        @click="isIgnoringAll = !isIgnoringAll"
      >
        Ignore all
      </button>
    </span>
    <input ref="picker" type="file" accept=".json,application/json" hidden @change="importLog" />
  </div>
  <IgnoreAll v-if="isIgnoringAll" @close="closeIgnoreAll" />
  <p v-if="imported" class="banner info">
    <span>Showing {{ plural(count, 'violation') }} from {{ imported.name }}.</span>
    <button class="link" @click="imported = undefined">Back to the live log</button>
  </p>
  <p v-else-if="frozen" class="banner info">
    <span
      >Paused.
      {{ missed ? `${showNumber(missed)} more since.` : 'The page keeps recording.' }}</span
    >
    <button class="link" @click="panel.togglePause()">Resume</button>
  </p>
  <p v-if="filteredCount || mutedCount || dropped" class="banner notes">
    <span v-if="filteredCount">{{ showNumber(filteredCount) }} hidden by filters</span>
    <span v-if="mutedCount">
      {{ showNumber(mutedCount) }} muted
      <button class="link" @click="showsMuted = !showsMuted">
        {{ showsMuted ? 'Hide' : 'Show' }}
      </button>
      <button class="link" @click="listing.unmuteAll()">Unmute all</button>
    </span>
    <span v-if="dropped" title="To keep more: _t.configure({ limit })">
      {{ showNumber(dropped) }} older dropped: the log is full
    </span>
  </p>
</template>
