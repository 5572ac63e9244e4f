<script setup lang="ts">
import { computed } from 'vue'
import { usePanel } from '../model/panel.js'
import { framesOf, type Row, type ShownFrame } from '../model/row.js'
import IconButton from './icon-button.vue'

const { row } = defineProps<{ row: Row }>()
const panel = usePanel()
const frames = computed(() => framesOf(row))
const hasEditor = computed(() => Boolean(panel.serverFor(row)))
const hasSources = computed(() => Boolean(panel.host.openSource) && row.origin !== 'imported')

function open(frame: ShownFrame): void {
  if (hasSources.value) panel.openInSources(row, frame)
  else void panel.openInEditor(row, frame)
}
</script>

<template>
  <p v-if="row.origin === 'live' && !row.late.sources" class="quiet">Reading source maps…</p>
  <ol v-else-if="frames.length" class="stack code" aria-label="Stack">
    <li v-for="(frame, index) in frames" :key="index">
      <span class="clipped">{{ frame.raw.fn ?? '(anonymous)' }}</span>
      <span class="line">
        <button
          v-if="hasSources || hasEditor"
          class="link clipped"
          :title="`Open ${frame.path} in ${hasSources ? 'Sources' : 'your editor'}`"
          @click="open(frame)"
        >
          {{ frame.label }}
        </button>
        <span v-else class="clipped" :title="frame.path">{{ frame.label }}</span>
        <IconButton
          v-if="hasSources && hasEditor"
          icon="edit"
          :label="`Open ${frame.label} in your editor`"
          @click="panel.openInEditor(row, frame)"
        />
      </span>
    </li>
  </ol>
  <p v-else class="quiet">None of the app's own code was on the stack.</p>
</template>
