<script setup lang="ts">
import { computed } from 'vue'
import { openersFor } from '../model/openers.js'
import { usePanel } from '../model/panel.js'
import { framesOf, type Row, type ShownFrame } from '../model/row.js'
import IconButton from './icon-button.vue'

const { row } = defineProps<{ row: Row }>()
const panel = usePanel()
const frames = computed(() => framesOf(row))
const openers = computed(() => openersFor(panel, row))

/** There is room here for the whole path. */
function labelOf({ path, original }: ShownFrame): string {
  return `${path}:${original.line}`
}
</script>

<template>
  <p v-if="row.status === 'live' && !row.late.sources" class="quiet">Reading source maps…</p>
  <ol v-else-if="frames.length" class="stack code" aria-label="Stack">
    <li v-for="(frame, index) in frames" :key="index">
      <span class="clipped">{{ frame.raw.fn ?? '(anonymous)' }}</span>
      <span class="line">
        <button
          v-if="openers[0]"
          class="link clipped path"
          :title="`Open ${frame.path} in ${openers[0].place}`"
          @click="openers[0].open(frame)"
        >
          <bdi>{{ labelOf(frame) }}</bdi>
        </button>
        <span v-else class="clipped path" :title="frame.path"
          ><bdi>{{ labelOf(frame) }}</bdi></span
        >
        <IconButton
          v-if="openers[1]"
          icon="edit"
          :label="`Open ${frame.label} in ${openers[1].place}`"
          @click="openers[1].open(frame)"
        />
      </span>
    </li>
  </ol>
  <p v-else class="quiet">None of the app's own code was on the stack.</p>
</template>
