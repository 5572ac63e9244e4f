<script setup lang="ts">
// Opens the preview of a fix, from which it is applied. Without a dev server, or with nothing that a
// fix could mend, there is no button.
import { computed } from 'vue'
import type { FixTarget } from '../../fix-protocol.js'
import { fieldLabel, isFixable } from '../model/fixes.js'
import { usePanel } from '../model/panel.js'

const {
  targets,
  label = 'Fix',
  page = undefined,
} = defineProps<{
  /** Lies that no fix mends may be among them: the preview says why it leaves those. */
  targets: FixTarget[]
  /** Such as `Fix all` or `Rename`. */
  label?: string
  /** The page that met the lies, where that is known. */
  page?: string
}>()

const { fixes } = usePanel()
const isOffered = computed(() => targets.some(isFixable) && fixes.guardFor(page))
const title = computed(() => {
  const [field, another] = new Set(targets.map((target) => target.field))
  return field && !another && label !== 'Fix all' ? `${label} ${fieldLabel(field)}` : label
})

function open(): void {
  fixes.open.value = { title: title.value, targets, page }
}
</script>

<template>
  <button v-if="isOffered" class="action" :aria-label="title" aria-haspopup="dialog" @click="open">
    {{ label }}
  </button>
</template>
