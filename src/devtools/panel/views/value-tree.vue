<script setup lang="ts">
import { computed, nextTick, reactive, ref, useId, useTemplateRef } from 'vue'
import { treeLines, type MarkedValue, type TreeLine } from '../model/value-tree.js'
import PanelIcon from './panel-icon.vue'

/** Deeper lines are indented no further, or they would leave the pane. */
const MAX_INDENTS = 16

const { marked } = defineProps<{ marked: MarkedValue }>()
const id = useId()
const root = useTemplateRef('root')
const toggled = reactive(new Set<string>())
const lines = computed(() => treeLines(marked, toggled))
const chosen = ref(lines.value.findIndex((line) => line.faults.length))
const active = computed(() => Math.max(0, Math.min(chosen.value, lines.value.length - 1)))

function toggle(line: TreeLine, index: number): void {
  chosen.value = index
  if (line.open === undefined && line.look !== 'more') return
  if (!toggled.delete(line.id)) toggled.add(line.id)
}

function onKey(event: KeyboardEvent): void {
  const at = active.value
  const line = lines.value[at]!
  const { key } = event
  const parent = lines.value.findLastIndex(({ depth }, index) => index < at && depth < line.depth)
  const target = {
    ArrowDown: at + 1,
    ArrowUp: at - 1,
    ArrowLeft: parent,
    ArrowRight: line.open ? at + 1 : at,
    Home: 0,
    End: Infinity,
  }[key]
  const flips = key === (line.open ? 'ArrowLeft' : 'ArrowRight')
  if (key === 'Enter' || key === ' ' || flips) toggle(line, at)
  else if (target !== undefined) chosen.value = target
  else return
  event.preventDefault()
  void nextTick(() => root.value?.children[active.value]?.scrollIntoView({ block: 'nearest' }))
}
</script>

<template>
  <div
    ref="root"
    class="tree code"
    role="tree"
    tabindex="0"
    aria-label="Value"
    :aria-activedescendant="`${id}-${active}`"
    @keydown="onKey"
  >
    <div
      v-for="(line, index) in lines"
      :id="`${id}-${index}`"
      :key="line.id"
      role="treeitem"
      :class="{ fault: line.faults.length, active: index === active }"
      :style="{ '--depth': Math.min(line.depth, MAX_INDENTS) }"
      :aria-level="line.depth + 1"
      :aria-expanded="line.open"
      @click="toggle(line, index)"
    >
      <PanelIcon v-if="line.open !== undefined" name="caret" />
      <span v-if="line.key !== undefined" class="key" :class="{ leads: line.holdsFault }">{{
        `${line.key}: `
      }}</span>
      <span :class="line.look">{{ line.text }}</span>
      <span v-if="line.faults.length" class="reason">{{ ` ← ${line.faults.join('; ')}` }}</span>
    </div>
  </div>
</template>
