<script setup lang="ts">
import { computed, ref } from 'vue'
import type { Mode } from '../../../report/violation.js'
import type { Guard } from '../model/live-log.js'
import { MODES } from '../model/messages.js'
import { usePanel } from '../model/panel.js'

const { guard, scope, inForce } = defineProps<{ guard: Guard; scope: string; inForce: Mode }>()

const panel = usePanel()
const current = computed(() => panel.log.guards.value.find(({ id }) => id === guard.id) ?? guard)
/** Shown until the page has answered. */
const wanted = ref<Mode | ''>()

const pinned = computed({
  get: () => wanted.value ?? current.value.pinned.find((pin) => pin.scope === scope)?.mode ?? '',
  async set(mode: Mode | '') {
    wanted.value = mode
    await panel.pin([guard], scope, mode || null)
    if (wanted.value === mode) wanted.value = undefined
  },
})

const hint = computed(() =>
  current.value.mode === 'bypass'
    ? 'The global Bypass beats every other mode'
    : `${MODES[inForce]}, ${pinned.value ? 'set in this panel' : 'inherited or set by the app'}`,
)
</script>

<template>
  <select
    v-model="pinned"
    :class="pinned ? 'pinned' : 'quiet'"
    :aria-label="`Mode of ${scope}`"
    :title="hint"
  >
    <option value="">{{ pinned ? 'Reset' : `(${MODES[inForce]})` }}</option>
    <option v-for="(label, mode) in MODES" :key="mode" :value="mode">{{ label }}</option>
  </select>
</template>
