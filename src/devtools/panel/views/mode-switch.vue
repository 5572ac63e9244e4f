<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Mode } from '../../../report/violation.js'
import { MODES } from '../model/messages.js'
import { usePanel } from '../model/panel.js'

const HINTS: Record<Mode, string> = {
  warn: 'Log violations and carry on',
  throw: 'Log violations and stop the call',
  bypass: 'Check nothing',
}

const panel = usePanel()
const { guards } = panel
/** Shown until the page has answered. */
const wanted = ref<Mode>()

/** None while the guards differ. */
const current = computed(() => {
  const modes = new Set(guards.value.map((guard) => guard.mode))
  return wanted.value ?? (modes.size === 1 ? [...modes][0] : undefined)
})

async function choose(mode: Mode): Promise<void> {
  wanted.value = mode
  await panel.pin(guards.value, '', mode)
  if (wanted.value === mode) wanted.value = undefined
}
</script>

<template>
  <div class="modes" role="radiogroup" aria-label="Mode">
    <label v-for="(label, mode) in MODES" :key="mode" :class="mode" :title="HINTS[mode]">
      <input
        type="radio"
        name="mode"
        :value="mode"
        :checked="mode === current"
        :disabled="!guards.length"
        @change="choose(mode)"
      />
      {{ label }}
    </label>
  </div>
</template>
