<script setup lang="ts">
import { computed, onErrorCaptured, provide, ref, useTemplateRef, watch } from 'vue'
import type { Host } from '../host.js'
import { useKeptFocus } from '../keep-focus.js'
import { messageOf, Panel, PANEL } from '../model/panel.js'
import { showBriefly } from '../wording.js'
import DriftView from './drift-view.vue'
import FixPreview from './fix-preview.vue'
import FixUndo from './fix-undo.vue'
import IconButton from './icon-button.vue'
import IgnoredView from './ignored-view.vue'
import ModeSwitch from './mode-switch.vue'
import PanelBanners from './panel-banners.vue'
import RequestsView from './requests-view.vue'
import StoresView from './stores-view.vue'
import TypesStatus from './types-status.vue'
import TypesView from './types-view.vue'
import ViolationsView from './violations-view.vue'

// Keeps the panel out of Vue DevTools' list of apps.
defineOptions({ devtools: { hide: true } })

const { host } = defineProps<{ host: Host }>()

/** Four tabs tell of the running app. The last two are for looking things up, and stand apart. */
const QUESTIONS = {
  Violations: 'What has broken its type?',
  Drift: 'Which types are untrue, and how are they mended?',
  Requests: 'What has the app received, and was it checked?',
  Stores: "Which parts of the app's code are guarded?",
  Ignored: 'Which faults are silenced?',
  Types: 'What does a named type allow?',
}
const TABS = Object.keys(QUESTIONS) as (keyof typeof QUESTIONS)[]

const panel = new Panel(host)
provide(PANEL, panel)
const { chosenGuard, notice } = panel
const { guards } = panel.log
const { open: openFix } = panel.fixes
const root = useTemplateRef('root')
const tab = ref<(typeof TABS)[number]>('Violations')
const count = computed(() => (panel.imported.value ? panel.listing.count : panel.liveCount).value)

useKeptFocus(root)
watch(tab, () => (openFix.value = undefined))
watch(panel.wanted, () => (tab.value = 'Violations'))

onErrorCaptured((thrown) => {
  const text = `Cannot show this: ${messageOf(thrown)}`
  if (notice.value?.text !== text) notice.value = { text, failed: true }
  return false
})

function moveTab(step: number): void {
  tab.value = TABS.at((TABS.indexOf(tab.value) + step) % TABS.length)!
  root.value!.querySelector<HTMLElement>(`#tab-${tab.value}`)!.focus()
}

function focusFilter(event: KeyboardEvent): void {
  if (event.key !== '/' || (event.target as Element).matches('[type=search], [type=text]')) return
  event.preventDefault()
  root.value!.querySelector<HTMLElement>(`#view-${tab.value} [type=search]`)?.focus()
}
</script>

<template>
  <div ref="root" class="panel" tabindex="-1" @keydown="focusFilter">
    <div class="bar top">
      <div
        class="tabs"
        role="tablist"
        aria-label="Storeguard views"
        @keydown.left.prevent="moveTab(-1)"
        @keydown.right.prevent="moveTab(1)"
      >
        <button
          v-for="name in TABS"
          :id="`tab-${name}`"
          :key="name"
          role="tab"
          :title="QUESTIONS[name]"
          :aria-selected="tab === name"
          :aria-controls="`view-${name}`"
          :tabindex="tab === name ? 0 : -1"
          @click="tab = name"
        >
          {{ name }}
          <span v-if="name === 'Violations' && count" class="tally">{{ showBriefly(count) }}</span>
        </button>
      </div>
      <select v-if="guards.length > 1" v-model="chosenGuard" class="guards" aria-label="Guard">
        <option value="">All {{ guards.length }} guards</option>
        <option v-for="guard in guards" :key="guard.id" :value="guard.id">
          {{ panel.labelOf(guard) }}
        </option>
      </select>
      <ModeSwitch />
      <IconButton v-if="host.close" icon="close" label="Close Storeguard" @click="host.close()" />
    </div>
    <PanelBanners />
    <FixUndo />
    <FixPreview v-if="openFix" :choice="openFix" />
    <div
      v-for="name in TABS"
      v-show="tab === name && !openFix"
      :id="`view-${name}`"
      :key="name"
      class="view"
      role="tabpanel"
      :aria-labelledby="`tab-${name}`"
    >
      <ViolationsView v-if="name === 'Violations'" />
      <DriftView v-else-if="name === 'Drift' && tab === name" />
      <IgnoredView v-else-if="name === 'Ignored' && tab === name" />
      <RequestsView v-else-if="name === 'Requests' && tab === name" />
      <StoresView v-else-if="name === 'Stores' && tab === name" />
      <TypesView v-else-if="tab === name" />
    </div>
    <!-- Below the views, so that its coming and going with each edit moves no row. -->
    <TypesStatus />
    <div class="toast" role="status">
      <p v-if="notice && !notice.failed">{{ notice.text }}</p>
    </div>
  </div>
</template>
