<script setup lang="ts">
import { useElementSize } from '@vueuse/core'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { makeDraggable } from '../../resize.js'

const STACKED_BELOW = 680

defineProps<{ open: boolean }>()

const root = useTemplateRef('root')
const handle = useTemplateRef('handle')
const { width } = useElementSize(root)
const stacked = computed(() => width.value < STACKED_BELOW)
const moved = ref<number>()
const position = computed(() => moved.value ?? (stacked.value ? 32 : 44))

watch(handle, (element) => {
  if (!element) return
  makeDraggable(element, {
    position: position.value,
    positionOf({ clientX, clientY }) {
      const box = root.value!.getBoundingClientRect()
      return (
        100 * (stacked.value ? (clientY - box.top) / box.height : (clientX - box.left) / box.width)
      )
    },
    moved: (to) => (moved.value = to),
  })
})
</script>

<template>
  <div ref="root" class="split" :class="{ stacked }">
    <div class="first" :style="{ flexBasis: open ? `${position}%` : '100%' }"><slot /></div>
    <template v-if="open">
      <div
        ref="handle"
        class="divider"
        role="separator"
        tabindex="0"
        aria-label="Size of the list"
        :aria-orientation="stacked ? 'horizontal' : 'vertical'"
      />
      <slot name="details" />
    </template>
  </div>
</template>
